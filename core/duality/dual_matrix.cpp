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
  double too_small = tolerableShift();
  if (factorShifted(too_small)) return too_small;
  double enough = 2.5 * workspace_.maxDegree();  // ‖Λ‖ and ‖R̃‖ are each at most the largest degree
  while (enough > 4 * too_small) {
    const double middle = std::sqrt(enough * too_small);
    (factorShifted(middle) ? enough : too_small) = middle;
  }
  while (!factored_shift_ && !factorShifted(enough)) enough *= 2;
  return enough;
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

EigenSolution DualMatrix::lowestModes(int wanted, double relative_tolerance, Vectors guesses) const {
  const auto precondition = [this](const Vectors& v) {
    return factored_shift_ ? solveShifted(v) : dividedByDegree(graph(), v);
  };
  return lowestEigenpairs({.matrix = [this](const Vectors& v) { return matrix_ * v; },
                           .preconditioner = precondition,
                           .size = 3 * workspace_.cameraCount(),
                           .norm = 2 * workspace_.maxDegree(),
                           .wanted = wanted,
                           .guesses = std::move(guesses),
                           .relative_tolerance = relative_tolerance,
                           .max_iterations = 100},
                          workspace_.interrupt());
}

Spectrum DualMatrix::LowEnd::summary(int count) const {
  const auto end = modes.values.begin() + std::clamp(count, 0, static_cast<int>(modes.values.size()));
  return {.eigenvalues = {modes.values.begin(), end}, .lower_bound = std::max(proven_bound.value_or(0), 0.0)};
}

DualMatrix::LowEnd DualMatrix::lowEnd(int wanted, Vectors guesses, bool expensive_proofs) {
  LowEnd low;
  const bool factoring = workspace_.prefersFactoring(3);
  factored_shift_.reset();
  double known_shift = 2.5 * workspace_.maxDegree();
  if (factoring) {
    known_shift = factorWithLeastShift();
    low.proven_bound = provenBound();
  }
  EigenSolution solution = lowestModes(wanted, factoring ? 1e-8 : 1e-5, std::move(guesses));
  low.modes = {std::move(solution.values), std::move(solution.vectors)};
  if (!factoring && !(expensive_proofs && workspace_.canFactor(3))) return low;

  // The estimate says which shift just suffices; only the factorisation proves that it does.
  const double estimate = std::max(-low.modes.values[0], 0.0);
  for (double shift = (factoring ? 1.00001 : 1.01) * estimate + tolerableShift() / 8; shift < known_shift;
       shift *= 8) {
    if (!factorShifted(shift)) continue;
    low.proven_bound = provenBound();
    break;
  }
  return low;
}

}  // namespace rotascope::detail
