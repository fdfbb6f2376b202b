#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

// Figures about single cameras and edges.

/// For each camera, the median residual of its edges; 0 where it has none. A few false edges leave it low,
/// and a camera that is placed badly has it high.
std::vector<double> medianResidualsRad(const CameraGraph& graph, std::span<const double> residuals_rad);

/// A way from one camera of an edge to the other, which the edge closes into a loop.
struct ShortLoop {
  /// From the edge's camera i to its camera j, without the edge itself.
  std::vector<EdgeIndex> edges;
  /// Those on the way, without the edge's own two.
  std::vector<CameraIndex> cameras;
  /// The angle by which the measurements around the loop fail to close.
  double error_rad = 0;
};

/// Up to `most` loops through an edge, shortest first. They share no other edge, so that each is evidence of
/// its own, and use none of `avoided`. Throws Cancelled.
std::vector<ShortLoop> shortLoopsThrough(const CameraGraph& graph, EdgeIndex edge,
                                         std::span<const EdgeIndex> avoided, std::size_t most,
                                         const std::stop_token& stop = {});

}  // namespace rotascope
