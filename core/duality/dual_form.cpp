// Searches for the shift that makes a dual matrix factor, and for its lowest eigenpairs.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/dual_form.h"

#include <algorithm>
#include <cmath>

namespace rotascope::detail {

double DualForm::tolerableShift() const {
  const double tolerance = toleranceFor(std::max(value(), 0.0), scale());
  return std::max(tolerance / 4 / static_cast<double>(rowCount()), eigenvalueNoise());
}

bool DualForm::factorShifted(double shift) {
  factored_shift_.reset();
  if (tryFactor(shift)) factored_shift_ = shift;
  return factored_shift_.has_value();
}

Vectors DualForm::precondition(const Vectors& vectors) const {
  return hasFactor() ? solveShifted(vectors) : dividedByDiagonal(vectors);
}

double DualForm::factorWithLeastShift() {
  // Where a factorisation costs this much, a few iterations for a first guess cost less than one of them.
  constexpr double kFlopsPerCameraWorthAGuess = 3e5;
  constexpr int kGuessIterations = 10;
  double too_small = tolerableShift();
  if (factorShifted(too_small)) return too_small;
  if (workspace_.fill().flopsWith(block_rows_) > kFlopsPerCameraWorthAGuess * workspace_.cameraCount()) {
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

EigenProblem DualForm::eigenProblem() const {
  return {.matrix = [this](const Vectors& v) { return times(v); },
          .preconditioner = [this](const Vectors& v) { return precondition(v); },
          .size = rowCount(),
          .norm = 2 * maxDegree(),
          .max_iterations = 100};
}

EigenSolution DualForm::lowestModes(int wanted, double relative_tolerance, Vectors guesses) const {
  EigenProblem problem = eigenProblem();
  problem.wanted = wanted;
  problem.guesses = std::move(guesses);
  problem.relative_tolerance = relative_tolerance;
  return lowestEigenpairs(problem, workspace_.interrupt());
}

Spectrum DualForm::LowEnd::summary(int count) const {
  const auto end = modes.values.begin() + std::clamp(count, 0, static_cast<int>(modes.values.size()));
  return {.eigenvalues = {modes.values.begin(), end}, .lower_bound = std::max(proven_bound.value_or(0), 0.0)};
}

DualForm::LowEnd DualForm::lowEnd(int wanted, Vectors guesses, bool expensive_proofs) {
  // How far above the estimate of −λ_min the last shift is tried: a few times the estimate's own error.
  constexpr double kShiftOverEstimateWithFactor = 1.00001;
  constexpr double kShiftOverEstimateWithoutFactor = 1.01;
  LowEnd low;
  const bool factoring = prefersFactoring();
  factored_shift_.reset();
  double known_shift = safeShift();
  if (factoring) {
    known_shift = factorWithLeastShift();
    low.proven_bound = provenBound();
  }
  EigenSolution solution = lowestModes(wanted, factoring ? 1e-8 : 1e-5, std::move(guesses));
  low.modes = {std::move(solution.values), std::move(solution.vectors)};
  if (!factoring && !(expensive_proofs && canFactor())) return low;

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
