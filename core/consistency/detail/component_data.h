#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "rotascope/consistency/consistency.h"
#include "rotascope/consistency/detail/miss_model.h"
#include "rotascope/graph/components.h"
#include "rotascope/graph/facts.h"

namespace rotascope::detail {

enum class EdgeRole : std::uint8_t {
  Ordinary,
  /// See odometryOf(). Presumed true, until enough loops speak against it.
  Odometry,
  Trusted,
};

/// One connected component, with all that is known of its edges.
struct ComponentData {
  ComponentData(const Component& component, const EdgeEvidence& evidence);

  /// How much an edge's vote counts. False pairs of images agree with each other, but have fewer inliers.
  double credibilityOf(EdgeIndex e) const {
    return file_weights.empty() || has_odometry ? 1 : std::clamp(file_weights[e], 0.2, 5.0);
  }

  /// The component's, with its weights divided by their median.
  std::vector<double> weights;
  /// Likewise. Empty where the file has none, or they are all equal.
  std::vector<double> file_weights;
  CameraGraph graph;
  std::vector<EdgeRole> roles;
  bool has_odometry = false;
  /// Empty where they are unknown or all zero, or the graph is dense and has no odometry.
  std::vector<Vector3> translations;
  /// One dimension where all turns share an axis, and otherwise three.
  MissSpace rotation_space;
};

/// Throws std::invalid_argument unless the evidence matches the graph.
void requireMatching(const CameraGraph& graph, const EdgeEvidence& evidence);

}  // namespace rotascope::detail
