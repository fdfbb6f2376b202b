#pragma once

#include <span>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// A connected part of a graph, as a graph of its own.
struct Component {
  CameraGraph graph;
  /// For each camera and edge of `graph`, its index in the whole graph. Both ascend.
  std::vector<CameraIndex> cameras;
  std::vector<EdgeIndex> edges;

  /// This component's share of values that are given for each camera of the whole graph.
  Rotations gather(std::span<const Rotation> whole) const;
  void scatter(std::span<const Rotation> own, std::span<Rotation> whole) const;
  Positions gatherPositions(std::span<const Vector3> whole) const;
};

/// The components, most cameras first. A camera with no edge is in none.
std::vector<Component> splitComponents(const CameraGraph& graph);

}  // namespace rotascope
