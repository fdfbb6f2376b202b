// From a point of the relaxation to the best rotations that it leads to.
// See docs/theory.md, "The staircase".
#pragma once

#include "rotascope/solvers/quadratic_run.h"
#include "rotascope/solvers/rounding.h"

namespace rotascope::detail {

/// The share of a duality gap by which the bound may still lie below the relaxation's value.
constexpr double kRelaxationSlack = 0.01;

/// Polishes many roundings of a solution of the relaxation, whose objective is `value`, until one reaches it.
void searchRoundings(QuadraticRun& run, const PrincipalFrames& solution, double value);

/// The end of a solver whose relaxation is solved, with the bound already in the verdict and the roundings
/// searched: declares the duality gap, or the reason for doubt.
void concludeRelaxation(QuadraticRun& run, const PrincipalFrames& solution, double value);

}  // namespace rotascope::detail
