#pragma once

#include "rotascope/duality/analysis.h"
#include "rotascope/poses/pose_analysis.h"
#include "rotascope/solvers/solve.h"

namespace rotascope {

/// The figures of the problem that a solution's certificate speaks of, with the solve's own factors. `graph`
/// is the one passed to solve(). Edges that a robust solve did without have residuals, but belong to no
/// component and count against no bound. Throws Cancelled.
Analysis analyseSolution(const CameraGraph& graph, const Solution& solution,
                         const std::stop_token& stop = {});

/// The same for what whole poses add, with a miss for each edge that measures a rotation. Throws Cancelled.
PoseAnalysis analyseSolvedPoses(const PoseGraph& poses, const Solution& solution,
                                const std::stop_token& stop = {});

}  // namespace rotascope
