#pragma once

#include <optional>

#include "rotascope/consistency/consistency.h"
#include "rotascope/graph/components.h"
#include "rotascope/graph/edge_sets.h"
#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// The weight of an edge that the check rejects. A graph cannot hold a weight of zero, and this one changes
/// no cost by as much as its rounding.
inline double rejectedWeight(double input_weight) {
  return std::max(1e-20 * input_weight, CameraGraph::kMinWeight);
}

/// A component without its false edges.
struct Cleaning {
  EdgeMask kept;
  /// Near the optimum of the kept edges.
  Rotations rotations;
  /// Under heavy tails, the Geman–McClure scale for an edge of `median_weight`. Empty where least squares
  /// suits.
  std::optional<double> scale_rad;
  double median_weight = 1;
  /// The miss from which a well-checked edge of that weight is rejected.
  double limit_rad = 0;
};

/// The check of a whole graph, one component at a time. Each workspace holds its component's graph.
class DataCheck {
 public:
  /// The arguments must outlive the check. Throws std::invalid_argument where the evidence does not match.
  DataCheck(const CameraGraph& graph, const EdgeEvidence& evidence);

  /// Tests least squares, and searches only where that is not plainly clean. `optimum` is that of least
  /// squares, or empty if it is not known. Throws Cancelled.
  void check(const Component& component, Workspace& workspace, Rotations optimum);

  /// Always searches, from `given` too unless it is empty. Throws Cancelled.
  Cleaning clean(const Component& component, Workspace& workspace, std::span<const Rotation> given);

  /// Of the components so far. `rejected_edges` ascend, and are those that the solved problem does without.
  Consistency result(std::span<const EdgeIndex> rejected_edges = {}) const;

 private:
  class Part;

  const CameraGraph& graph_;
  const EdgeEvidence& evidence_;
  Consistency whole_;
  /// For each suspect, its statistic over the one that would just pass.
  std::vector<double> suspicions_;
  /// Σ w α² over the kept edges, for their component's median weight, and its degrees of freedom.
  double squares_ = 0;
  double freedom_ = 0;
  bool has_loop_ = false;
};

}  // namespace rotascope::detail
