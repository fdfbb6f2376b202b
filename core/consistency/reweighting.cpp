// The reweighting of docs/consistency.md, "The final weights".

#include "rotascope/consistency/reweighting.h"

#include <algorithm>

#include "rotascope/duality/residuals.h"

namespace rotascope::detail {

bool reweightUntilSteady(Workspace& workspace, const WeightRule& rule, double tolerance_rad,
                         Rotations& rotations, const std::function<void(const RotationPoint&)>& on_round) {
  constexpr int kMaxRounds = 500;
  // The rounds converge linearly, at a rate that is seldom above 0.9, so ten times the last move is left.
  constexpr double kMovesLeft = 10;
  for (int round = 0; round < kMaxRounds; ++round) {
    const std::vector<double> residuals_rad = residualAnglesRad(workspace.graph(), rotations);
    std::vector<double> weights(residuals_rad.size());
    for (EdgeIndex e = 0; e < weights.size(); ++e)
      weights[e] = std::max(rule(e, residuals_rad[e]), CameraGraph::kMinWeight);
    workspace.reweight(weights);
    RotationPoint point(workspace.graph(), rotations);
    descend(workspace, point, {.share_of_tolerance = 1e-3, .max_steps = 3});
    double largest_move_rad = 0;
    for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
      const Rotation move = point.rotations[camera] * rotations[camera].inverse();
      largest_move_rad = std::max(largest_move_rad, 2 * norm({move.x, move.y, move.z}));
    }
    rotations = point.rotations;
    if (on_round) on_round(point);
    if (kMovesLeft * largest_move_rad <= tolerance_rad) return true;
  }
  return false;
}

}  // namespace rotascope::detail
