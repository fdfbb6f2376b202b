// What a graph's shape says, defined once for the check, the findings and the views.
#pragma once

#include "rotascope/graph/edge_sets.h"

namespace rotascope {

/// Whether a camera has 24 edges or more, on average. Rotations alone then decide the check, the degrees give
/// the resistances, and no view can show each edge.
inline bool isDense(const CameraGraph& graph) {
  return graph.edgeCount() >= 12 * graph.cameraCount();
}

/// Whether the edge's two cameras follow each other by their ids.
bool joinsConsecutiveIds(const CameraGraph& graph, const Edge& edge);

/// The first edge between each two consecutive ids, in each component where those chain up nine tenths of the
/// cameras. Robots whose ids start far apart, as with symbols or offsets, get a chain each. Where most
/// cameras are also tied to the next but one, the edges come from matching a sequence, and none is odometry.
EdgeMask odometryOf(const CameraGraph& graph);

/// For each camera, the number of its robot, from 0: a new one begins where the ids jump. Empty unless there
/// is odometry of several robots.
std::vector<std::uint32_t> robotsOf(const CameraGraph& graph);

/// The edges that are not odometry, ascending.
std::vector<EdgeIndex> loopClosureEdges(const CameraGraph& graph);

/// The edges and cameras whose loss would split a component. Both ascend.
struct WeakLinks {
  /// A pair that is measured twice is no bridge.
  std::vector<EdgeIndex> bridges;
  std::vector<CameraIndex> articulation_cameras;
};

WeakLinks findWeakLinks(const CameraGraph& graph);

}  // namespace rotascope
