// Solves the relaxation as Y = V Vᵀ, adding columns to V until the dual matrix S has no negative eigenvalue.
// See docs/theory.md, "The staircase".
#pragma once

#include "rotascope/solvers/quadratic_run.h"

namespace rotascope::detail {

/// The Riemannian staircase, from the run's rotations: a negative eigenvector of the dual matrix S is a way
/// down at the next rank. Ends with certified rotations, a solved relaxation, or the reason why there is
/// neither.
void climbStaircase(QuadraticRun& run);

}  // namespace rotascope::detail
