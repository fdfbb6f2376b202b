#include "rotascope/solvers/detail/run.h"
#include "rotascope/solvers/detail/staircase.h"

namespace rotascope::detail {

void solveAuto(Run& run) {
  {
    RotationPoint point(run.workspace.graph(), run.rotations);
    run.reportRotations(Phase::Start, point.rotations, point.slope.cost);
    descend(run.workspace, point, {},
            [&](const RotationPoint& reached) { run.advanceTo(reached, Phase::Descent); });
    if (tryProofs(run.workspace, point.rotations, point.slope, run.verdict)) return;
  }
  climbStaircase(run);
}

}  // namespace rotascope::detail
