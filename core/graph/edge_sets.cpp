#include "rotascope/graph/edge_sets.h"

#include <algorithm>
#include <utility>

namespace rotascope {

CameraGroups::CameraGroups(const CameraGraph& graph, const EdgeMask& edges)
    : CameraGroups(graph.cameraCount()) {
  for (std::size_t e = 0; const Edge& edge : graph.edges()) {
    if (edges[e++]) join(edge.i, edge.j);
  }
}

bool CameraGroups::join(CameraIndex a, CameraIndex b) {
  a = rootOf(a);
  b = rootOf(b);
  if (a == b) return false;
  if (sizes_[a] < sizes_[b]) std::swap(a, b);
  parents_[b] = a;
  sizes_[a] += std::exchange(sizes_[b], 0);
  return true;
}

std::vector<EdgeIndex> edgesIn(const EdgeMask& chosen) {
  std::vector<EdgeIndex> edges;
  for (EdgeIndex e = 0; e < chosen.size(); ++e) {
    if (chosen[e]) edges.push_back(e);
  }
  return edges;
}

CameraGraph subgraph(const CameraGraph& graph, const EdgeMask& chosen, std::span<const double> weights) {
  std::vector<Edge> edges;
  edges.reserve(std::ranges::count(chosen, 1));
  for (std::size_t e = 0; const Edge& edge : graph.edges()) {
    if (chosen[e])
      edges.push_back({edge.i, edge.j, edge.i_from_j, weights.empty() ? edge.weight : weights[e]});
    ++e;
  }
  return {graph.cameraCount(), std::move(edges)};
}

std::size_t connect(const CameraGraph& graph, std::span<const EdgeIndex> order, EdgeMask& chosen) {
  CameraGroups groups(graph, chosen);
  const std::span<const Edge> edges = graph.edges();
  std::size_t count = 0;
  for (const EdgeIndex e : order) {
    if (!groups.join(edges[e].i, edges[e].j)) continue;
    chosen[e] = 1;
    ++count;
  }
  return count;
}

// Tarjan's depth-first search: an edge is a bridge if nothing below it reaches above it.
EdgeMask bridgesAmong(const Adjacency& adjacency, const EdgeMask& edges) {
  constexpr EdgeIndex kNoEdge = -1;
  struct Visit {
    CameraIndex camera = 0;
    EdgeIndex entered_by = kNoEdge;
    std::uint32_t earliest_reached = 0;
    std::uint32_t next_neighbour = 0;
  };
  EdgeMask bridges(edges.size());
  std::vector<std::uint32_t> times(adjacency.cameraCount());
  std::uint32_t time = 0;
  std::vector<Visit> path;
  for (CameraIndex root = 0; root < times.size(); ++root) {
    if (times[root] == 0) path.push_back({root, kNoEdge, times[root] = ++time});
    while (!path.empty()) {
      Visit& visit = path.back();
      const Neighbours around = adjacency[visit.camera];
      if (visit.next_neighbour < around.size()) {
        const auto [other, e] = around[visit.next_neighbour++];
        if (!edges[e] || e == visit.entered_by) continue;
        if (times[other] == 0) {
          path.push_back({other, e, times[other] = ++time});
        } else {
          visit.earliest_reached = std::min(visit.earliest_reached, times[other]);
        }
        continue;
      }
      const Visit done = visit;
      path.pop_back();
      if (path.empty()) break;
      bridges[done.entered_by] = static_cast<char>(done.earliest_reached == times[done.camera]);
      path.back().earliest_reached = std::min(path.back().earliest_reached, done.earliest_reached);
    }
  }
  return bridges;
}

}  // namespace rotascope
