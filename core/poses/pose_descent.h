// Local descent on whole poses.
// See docs/poses.md, "The method".
#pragma once

#include <functional>

#include "rotascope/descent/minimize.h"
#include "rotascope/poses/pose_problem.h"

namespace rotascope::detail {

/// Returns false if it ran out of steps. Throws Cancelled, and leaves the point at its last step.
bool descendPoses(PoseCost& cost, PosePoint& point, const DescentGoal& goal,
                  const std::function<void(const PosePoint&)>& on_step = {});

}  // namespace rotascope::detail
