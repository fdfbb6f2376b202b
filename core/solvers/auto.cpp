// The default solver: a descent, the proofs, and the staircase if they fail.
// See docs/theory.md, "The solvers".
#include "rotascope/duality/proofs.h"
#include "rotascope/solvers/detail/run.h"
#include "rotascope/solvers/staircase.h"

namespace rotascope::detail {
namespace {

void solveAuto(Run& run) {
  {
    RotationPoint point(run.workspace.graph(), run.rotations);
    run.reportRotations(Phase::Start, point.rotations, point.cost);
    descend(run.workspace, point, {},
            [&](const RotationPoint& reached) { run.advanceTo(reached, Phase::Descent); });
    if (tryProofs(run.workspace, point.rotations, point, run.verdict)) return;
  }
  run.check_data_now();
  climbStaircase(run);
}

}  // namespace

Solver autoSolver() {
  return {{"auto", "Automatic",
           "Sparse descent and the cheapest proof; climbs to a higher rank to leave a local minimum."},
          solveAuto};
}

}  // namespace rotascope::detail
