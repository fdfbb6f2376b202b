#include "rotascope/graph/adjacency.h"

#include <algorithm>

namespace rotascope {
namespace {

std::vector<detail::NodePair> pairsOf(std::span<const Edge> edges) {
  std::vector<detail::NodePair> pairs(edges.size());
  std::ranges::transform(edges, pairs.begin(), [](const Edge& edge) {
    return detail::NodePair{edge.i, edge.j};
  });
  return pairs;
}

}  // namespace

Adjacency::Adjacency(const CameraGraph& graph) : pattern_(graph.cameraCount(), pairsOf(graph.edges())) {}

}  // namespace rotascope
