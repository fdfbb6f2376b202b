#include "rotascope/teaching/measure_evaluator.h"

#include <limits>

#include "rotascope/laplacian/resistance.h"

namespace rotascope::teaching {

double MeasureEvaluator::minEigenvalue() {
  if (state_.chosen_multipliers.empty()) return spectrum().eigenvalues.front();
  return eigenvaluesOf(matrixOf(MatrixKind::Certificate, state_)).front();
}

double MeasureEvaluator::dual() {
  // A solve stops this near to a stationary point, whose gauge gives three eigenvalues of exactly zero.
  constexpr double kZeroEigenvalue = 1e-6;
  return minEigenvalue() < -kZeroEigenvalue ? -std::numeric_limits<double>::infinity()
                                            : lagrangianAtZero(state_);
}

const std::vector<double>& MeasureEvaluator::redundancies() {
  if (redundancies_.empty()) {
    const detail::Interrupt interrupt(stop_);
    detail::Workspace workspace(graph(), {}, interrupt);
    redundancies_ =
        (workspace.canFactor(1) ? detail::exactResistances(workspace) : detail::resistancesOf(workspace))
            .redundancies;
  }
  return redundancies_;
}

std::vector<double> MeasureEvaluator::missesRad() {
  // Anything less is a bridge's rounding error.
  constexpr double kLeastRedundancy = 1e-9;
  std::vector<double> misses = analysis().residuals_rad;
  for (std::size_t e = 0; e < misses.size(); ++e)
    misses[e] = redundancies()[e] < kLeastRedundancy ? 0 : misses[e] / redundancies()[e];
  return misses;
}

}  // namespace rotascope::teaching
