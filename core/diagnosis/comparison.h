// Whether a result from another program is in the right minimum.
// See docs/poses.md, "Judging other results".
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "rotascope/scene/alignment.h"
#include "rotascope/solvers/solve.h"

namespace rotascope {

/// A statistical judgement, and no proof.
enum class Standing {
  /// In the optimum's minimum, and nearer to it than the noise can tell.
  WithinNoise,
  /// In that minimum, but further away.
  NotConverged,
  /// A descent from it ends above the optimum.
  WrongMinimum,
};

/// A given result beside the proven optimum.
struct Comparison {
  Standing standing = Standing::WithinNoise;
  /// Whether the costs are those of whole poses. Otherwise they are the rotations'.
  bool of_poses = false;
  bool without_suspects = false;
  double cost = 0;
  double optimum = 0;
  /// √((cost − optimum) / optimum), or the same of χ² if that is less: how much the two differ along the
  /// edges, as a share of the residuals that the noise leaves.
  double distance_over_noise = 0;
  /// The angles to the optimum's rotations.
  ReferenceError turns;
  /// These are for whole poses. The second χ² is that of the optimum, once it is refined.
  std::optional<PositionError> moves;
  std::optional<double> chi2;
  std::optional<double> optimum_chi2;
  /// Where the result costs more than the optimum, worst first. Empty within the noise.
  std::vector<EdgeIndex> strained_edges;
};

/// `graph` is the scene's under `weights`, and `given` holds what was judged. Whole poses are compared where
/// there are any, since the program most likely solved for them. Empty if no optimum could be proven. Throws
/// Cancelled.
std::optional<Comparison> compareWithOptimum(const Scene& scene, const CameraGraph& graph, Weights weights,
                                             const Solution& given, const std::stop_token& stop = {});

/// "within_noise", "not_converged" or "wrong_minimum".
std::string_view nameOf(Standing standing);

}  // namespace rotascope
