#include "rotascope/consistency/triangles.h"

#include <algorithm>

namespace rotascope::detail {
namespace {

/// In all, which takes a few tenths of a second.
constexpr std::size_t kMostTriangles = 2'000'000;
constexpr std::size_t kTriesForTriangle = 24;

}  // namespace

TriangleErrors::TriangleErrors(const CameraGraph& graph, const Adjacency& adjacency,
                               const Interrupt& interrupt, const TriangleSample& sample)
    : room_(
          std::min(std::max<std::size_t>(kMostTriangles / (graph.edgeCount() + 1), 3), sample.most_of_edge)),
      errors_rad_(room_ * graph.edgeCount()),
      counts_(graph.edgeCount()) {
  constexpr EdgeIndex kNoEdge = -1;
  const std::span<const Edge> edges = graph.edges();
  // For the neighbours c of camera a: the edge, and c_from_a, kept together to spare a look-up.
  std::vector<EdgeIndex> edge_from_a(graph.cameraCount(), kNoEdge);
  Rotations from_a(graph.cameraCount());
  for (CameraIndex a = 0; a < graph.cameraCount(); a += sample.camera_stride) {
    if (a % 64 == 0) interrupt.check();
    for (const auto [c, ac] : adjacency[a]) {
      edge_from_a[c] = ac;
      from_a[c] = measuredFrom(edges[ac], c);
    }
    for (const auto [b, ab] : adjacency[a]) {
      // Each edge once, and by the shorter list.
      const Neighbours around = adjacency[b];
      if (std::pair(around.size(), b) > std::pair(adjacency[a].size(), a)) continue;
      const Rotation a_from_b = measuredFrom(edges[ab], a);
      // A long prime stride spreads the sample, since neighbours in a file's order tend to fail together.
      const std::size_t stride = 1'000'000'007 % around.size();
      std::size_t at = ab % around.size();
      std::uint8_t& found = counts_[ab];
      for (std::size_t left = std::min(around.size(), kTriesForTriangle * room_); left > 0 && found < room_;
           --left) {
        const auto [c, bc] = around[at];
        at += at + stride < around.size() ? stride : stride - around.size();
        if (edge_from_a[c] == kNoEdge) continue;
        const Rotation loop = a_from_b * measuredFrom(edges[bc], b) * from_a[c];
        errors_rad_[ab * room_ + found++] = 2 * std::atan2(static_cast<float>(norm({loop.x, loop.y, loop.z})),
                                                           static_cast<float>(std::abs(loop.w)));
      }
    }
    for (const Neighbour& neighbour : adjacency[a]) edge_from_a[neighbour.camera] = kNoEdge;
  }
}

}  // namespace rotascope::detail
