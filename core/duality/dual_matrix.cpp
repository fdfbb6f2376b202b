// Builds S = Λ − R̃, searches for the shift that makes it factor, and derives the bound.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/dual_matrix.h"

#include <algorithm>
#include <cmath>

#include "rotascope/duality/tolerance.h"
#include "rotascope/linalg/conjugate_gradient.h"

namespace rotascope::detail {

Vectors fitMultipliers(BlockMatrix<3>& matrix, const Frames& frames) {
  std::ranges::fill(matrix.diagonal, Matrix3{});
  Vectors product = matrix * frames;
  projectToTangent(frames, product, matrix.diagonal);
  for (Matrix3& block : matrix.diagonal) {
    for (double& entry : block) entry = -entry;
  }
  return product;
}

DualMatrix::DualMatrix(Workspace& workspace)
    : workspace_(workspace), matrix_(negatedMeasurements(workspace.graph(), workspace.pattern())) {}

DualMatrix::DualMatrix(Workspace& workspace, const Frames& frames) : DualMatrix(workspace) {
  fitMultipliers(matrix_, frames);
}

double DualMatrix::value() const {
  return dualValue(graph(), matrix_);
}

double DualMatrix::tolerableShift() const {
  const double tolerance = toleranceFor(std::max(value(), 0.0), workspace_);
  return std::max(tolerance / 4 / (3.0 * workspace_.cameraCount()), eigenvalueNoise(workspace_));
}

bool DualMatrix::factorShifted(double shift) {
  if (!factor_) factor_.emplace(workspace_.newFactor<3>());
  factored_shift_.reset();
  if (factor_->factor(matrix_, shift, NegativePivots::None, workspace_.interrupt())) factored_shift_ = shift;
  return factored_shift_.has_value();
}

double DualMatrix::factorWithLeastShift() {
  // Where a factorisation costs this much, a few iterations for a first guess cost less than one of them.
  constexpr double kFlopsPerCameraWorthAGuess = 3e5;
  constexpr int kGuessIterations = 10;
  double too_small = tolerableShift();
  if (factorShifted(too_small)) return too_small;
  if (workspace_.fill().flopsWith(3) > kFlopsPerCameraWorthAGuess * workspace_.cameraCount()) {
    EigenProblem problem = eigenProblem();
    problem.max_iterations = kGuessIterations;
    too_small = std::max(too_small, -lowestEigenpairs(problem, workspace_.interrupt()).values[0]);
    if (factorShifted(too_small *= 2)) return too_small;
  }
  double enough = safeShift();
  while (enough > 4 * too_small) {
    const double middle = std::sqrt(enough * too_small);
    (factorShifted(middle) ? enough : too_small) = middle;
  }
  while (!factored_shift_ && !factorShifted(enough)) enough *= 2;
  return enough;
}

double DualMatrix::safeShift() const {
  // ‖Λ‖ and ‖R̃‖ are each at most the largest degree.
  return 2.5 * workspace_.maxDegree();
}

double DualMatrix::provenBound() const {
  return boundFromShift(graph(), matrix_, factored_shift_.value(), factor_->backwardError());
}

Vectors DualMatrix::solveDefinite(Vectors right_sides, int max_iterations) {
  if (workspace_.prefersFactoring(3) && factorShifted(0)) return solveShifted(std::move(right_sides));
  return conjugateGradient([this](const Vectors& v) { return matrix_ * v; },
                           [this](const Vectors& v) { return dividedByDegree(graph(), v); },
                           std::move(right_sides), max_iterations, workspace_.interrupt());
}

Vectors DualMatrix::precondition(const Vectors& vectors) const {
  return hasFactor() ? solveShifted(vectors) : dividedByDegree(graph(), vectors);
}

EigenProblem DualMatrix::eigenProblem() const {
  return {.matrix = [this](const Vectors& v) { return matrix_ * v; },
          .preconditioner = [this](const Vectors& v) { return precondition(v); },
          .size = 3 * workspace_.cameraCount(),
          .norm = 2 * workspace_.maxDegree(),
          .max_iterations = 100};
}

EigenSolution DualMatrix::lowestModes(int wanted, double relative_tolerance, Vectors guesses) const {
  EigenProblem problem = eigenProblem();
  problem.wanted = wanted;
  problem.guesses = std::move(guesses);
  problem.relative_tolerance = relative_tolerance;
  return lowestEigenpairs(problem, workspace_.interrupt());
}

Spectrum DualMatrix::LowEnd::summary(int count) const {
  const auto end = modes.values.begin() + std::clamp(count, 0, static_cast<int>(modes.values.size()));
  return {.eigenvalues = {modes.values.begin(), end}, .lower_bound = std::max(proven_bound.value_or(0), 0.0)};
}

DualMatrix::LowEnd DualMatrix::lowEnd(int wanted, Vectors guesses, bool expensive_proofs) {
  // How far above the estimate of −λ_min the last shift is tried: a few times the estimate's own error.
  constexpr double kShiftOverEstimateWithFactor = 1.00001;
  constexpr double kShiftOverEstimateWithoutFactor = 1.01;
  LowEnd low;
  const bool factoring = workspace_.prefersFactoring(3);
  factored_shift_.reset();
  double known_shift = safeShift();
  if (factoring) {
    known_shift = factorWithLeastShift();
    low.proven_bound = provenBound();
  }
  EigenSolution solution = lowestModes(wanted, factoring ? 1e-8 : 1e-5, std::move(guesses));
  low.modes = {std::move(solution.values), std::move(solution.vectors)};
  if (!factoring && !(expensive_proofs && workspace_.canFactor(3))) return low;

  // The estimate says which shift just suffices; only the factorisation proves that it does.
  const double estimate = std::max(-low.modes.values[0], 0.0);
  for (double shift =
           (factoring ? kShiftOverEstimateWithFactor : kShiftOverEstimateWithoutFactor) * estimate +
           tolerableShift() / 8;
       shift < known_shift; shift *= 8) {
    if (!factorShifted(shift)) continue;
    low.proven_bound = provenBound();
    break;
  }
  return low;
}

}  // namespace rotascope::detail
