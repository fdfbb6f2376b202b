#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <stop_token>
#include <string_view>
#include <vector>

#include "rotascope/graph/camera_graph.h"
#include "rotascope/support/factor_limits.h"

namespace rotascope {

/// What is known of the edges besides their rotations. Any list may be empty. It only helps to decide which
/// edges are false, and never changes the cost. Odometry is recognised from the ids and needs no entry.
struct EdgeEvidence {
  /// Never suspected, and never rejected.
  std::vector<EdgeIndex> trusted_edges;
  /// For each edge, a positive weight from its information matrix or its inlier count.
  std::vector<double> file_weights;
  /// For each edge, camera j's position in camera i's frame. All in one unit of length.
  std::vector<Vector3> metric_translations;
};

/// The verdict on the data, beside the certificate's on optimality. It is statistical, and never a proof.
enum class ConsistencyStatus {
  /// No edge contradicts the others.
  Consistent,
  /// Some do, and are still in the solved problem.
  Outliers,
  /// Robust solving rejected them, and the rest supports every camera.
  Cleaned,
  /// The data leave part of the result in doubt.
  Ambiguous,
  /// The graph has no loop, so there is nothing to check.
  Unchecked,
};

/// How an edge contradicts the others.
enum class EdgeFault {
  Rotation,
  /// Its rotation fits, but its translation does not.
  Translation,
  /// Its rotation fits when it is inverted.
  Inverted,
};

struct SuspectEdge {
  EdgeIndex edge = 0;
  EdgeFault fault = EdgeFault::Rotation;
  /// How far its rotation is from what the edges that are not suspect predict.
  double miss_rad = 0;
  /// False where another edge could be the false one in its place: see Consistency::doubtful_groups.
  bool decided = true;
};

/// Why the data do not settle a camera's rotation.
enum class CameraDoubt {
  /// No two of its edges agree, or far fewer than at other cameras.
  EdgesDisagree,
  /// Its only loop fails to close, and any edge of that loop could be the cause.
  EdgesInSeries,
  /// It hangs on one edge, whose rivals are all suspect.
  RivalsRejected,
  /// Another rotation has about as many edges in its favour.
  RivalRotation,
  /// It hangs on edges that are hardly checked, in a graph where many edges are false.
  UncheckedEdges,
  /// A fixed robust scale has rejected every edge that ties it to the rest.
  AllEdgesRejected,
  /// The noise alone could leave it grossly wrong.
  Uncertain,
};

/// Cameras that are in doubt for one reason.
struct DoubtfulGroup {
  CameraDoubt reason = CameraDoubt::Uncertain;
  /// Ascending.
  std::vector<CameraIndex> cameras;
  /// The edges between which the data cannot decide, ascending.
  std::vector<EdgeIndex> edges;
};

/// The check of each measurement against all the others, as in docs/consistency.md. The figures are those of
/// least squares on the edges that are not suspect, under the graph's weights.
struct Consistency {
  ConsistencyStatus status = ConsistencyStatus::Unchecked;
  /// The standard deviation of each angle of an edge of median weight. Empty where no loop shows it.
  std::optional<double> noise_rad;
  /// Most suspect first.
  std::vector<SuspectEdge> suspect_edges;
  /// No camera is in two groups.
  std::vector<DoubtfulGroup> doubtful_groups;
  /// The edges that could be 90° wrong without becoming suspect, ascending.
  std::vector<EdgeIndex> unchecked_edges;

  /// For each edge, the share of its error that least squares leaves in its residual: 0 on a bridge.
  std::vector<double> redundancies;
  /// For each edge, how far it is from what the others predict: 0 on a bridge, where they predict nothing.
  std::vector<double> misses_rad;
  /// For each camera, the standard deviation about each axis, against the mean of its component.
  std::vector<double> camera_uncertainties_rad;
  /// Whether EdgeEvidence::file_weights fit the residuals clearly better than the graph's own weights.
  bool file_weights_fit_better = false;

  /// What `--strict` asks for.
  bool passes() const {
    return status == ConsistencyStatus::Consistent || status == ConsistencyStatus::Cleaned;
  }
};

/// Checks a graph's measurements, as solve() does. `rejected_edges` ascend, and are those that a robust solve
/// has done without. Throws Cancelled, or std::invalid_argument where a list does not match the graph.
Consistency checkConsistency(const CameraGraph& graph, const EdgeEvidence& evidence = {},
                             std::span<const EdgeIndex> rejected_edges = {}, const std::stop_token& stop = {},
                             const FactorLimits& limits = {});

/// The names used in JSON: "consistent", "inverted", "edges_in_series" and so on.
std::string_view nameOf(ConsistencyStatus status);
std::string_view nameOf(EdgeFault fault);
std::string_view nameOf(CameraDoubt doubt);

}  // namespace rotascope
