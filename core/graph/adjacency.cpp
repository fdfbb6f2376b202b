#include "rotascope/graph/adjacency.h"

#include <numeric>

namespace rotascope {

Adjacency::Adjacency(const CameraGraph& graph)
    : first_(graph.cameraCount() + 1, 0), neighbours_(2 * graph.edgeCount()) {
  const std::span<const Edge> edges = graph.edges();
  for (const Edge& edge : edges) {
    ++first_[edge.i + 1];
    ++first_[edge.j + 1];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  std::vector<std::uint32_t> next(first_.begin(), first_.end() - 1);
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    neighbours_[next[edges[e].i]++] = {edges[e].j, e};
    neighbours_[next[edges[e].j]++] = {edges[e].i, e};
  }
}

}  // namespace rotascope
