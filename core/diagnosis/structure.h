#pragma once

#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

// What can be said of a graph before it is solved.

/// A split of a connected graph's cameras in two.
struct Cut {
  /// Both ascend.
  std::vector<CameraIndex> smaller_side;
  std::vector<EdgeIndex> crossing_edges;
};

/// Of the splits along the Fiedler vector, the one with the least crossing weight for the sizes of its sides.
Cut fiedlerCut(const CameraGraph& connected, std::span<const double> fiedler_vector);

/// For each edge, the angle by which its triangles typically fail to close: the lower median over a bounded
/// sample. Empty for an edge in fewer than two triangles, which cannot be told from its neighbours.
/// Throws Cancelled.
std::vector<std::optional<float>> triangleErrorsRad(const CameraGraph& graph,
                                                    const std::stop_token& stop = {});

}  // namespace rotascope
