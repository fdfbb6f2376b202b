#include "rotascope/graph/facts.h"

#include <boost/graph/biconnected_components.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

#include "rotascope/graph/components.h"
#include "rotascope/support/indices.h"

namespace rotascope {
namespace {

CameraId idDistance(std::span<const CameraId> ids, const Edge& edge) {
  return std::max(ids[edge.i], ids[edge.j]) - std::min(ids[edge.i], ids[edge.j]);
}

void markOdometry(const Component& component, EdgeMask& whole) {
  constexpr double kLeastChainedShare = 0.9;
  const std::span<const CameraId> ids = component.graph.ids();
  std::vector<bool> has_next(ids.size());
  std::vector<EdgeIndex> steps;
  std::size_t skipping_one = 0;
  for (EdgeIndex e = 0; const Edge& edge : component.graph.edges()) {
    const CameraIndex first = ids[edge.i] < ids[edge.j] ? edge.i : edge.j;
    if (idDistance(ids, edge) == 1 && !has_next[first]) {
      has_next[first] = true;
      steps.push_back(e);
    }
    if (idDistance(ids, edge) == 2) ++skipping_one;
    ++e;
  }
  if (steps.size() < kLeastChainedShare * static_cast<double>(ids.size() - 1) ||
      2 * skipping_one >= ids.size() - 2)
    return;
  for (const EdgeIndex e : steps) whole[component.edges[e]] = 1;
}

}  // namespace

bool joinsConsecutiveIds(const CameraGraph& graph, const Edge& edge) {
  return idDistance(graph.ids(), edge) == 1;
}

EdgeMask odometryOf(const CameraGraph& graph) {
  EdgeMask odometry(graph.edgeCount());
  for (const Component& component : splitComponents(graph)) markOdometry(component, odometry);
  return odometry;
}

std::vector<std::uint32_t> robotsOf(const CameraGraph& graph) {
  // Fewer missing ids are poses that were dropped.
  constexpr CameraId kLeastJump = 100;
  const std::span<const CameraId> ids = graph.ids();
  std::vector<std::uint32_t> robots(ids.size());
  const std::vector<CameraIndex> order =
      indicesSortedBy(ids.size(), [&](CameraIndex camera) { return ids[camera]; });
  for (std::size_t k = 1; k < order.size(); ++k)
    robots[order[k]] = robots[order[k - 1]] + (ids[order[k]] - ids[order[k - 1]] >= kLeastJump ? 1 : 0);
  if (order.empty() || robots[order.back()] == 0 || std::ranges::count(odometryOf(graph), 1) == 0) return {};
  return robots;
}

std::vector<EdgeIndex> loopClosureEdges(const CameraGraph& graph) {
  EdgeMask loops = odometryOf(graph);
  for (char& mark : loops) mark = static_cast<char>(mark == 0);
  return edgesIn(loops);
}

WeakLinks findWeakLinks(const CameraGraph& graph) {
  // Both directions of each edge in compressed rows: a fraction of an adjacency_list's memory.
  using Arcs = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                  boost::no_property, CameraIndex, std::uint32_t>;
  const Adjacency adjacency(graph);
  std::vector<std::pair<CameraIndex, CameraIndex>> ends;
  ends.reserve(2 * graph.edgeCount());
  for (CameraIndex from = 0; from < graph.cameraCount(); ++from) {
    for (const Neighbour& neighbour : adjacency[from]) ends.emplace_back(from, neighbour.camera);
  }
  const Arcs arcs(boost::edges_are_sorted, ends.begin(), ends.end(),
                  static_cast<CameraIndex>(graph.cameraCount()));

  WeakLinks links{.bridges = edgesIn(bridgesAmong(adjacency, EdgeMask(graph.edgeCount(), 1)))};
  boost::articulation_points(arcs, std::back_inserter(links.articulation_cameras));
  std::ranges::sort(links.articulation_cameras);
  return links;
}

}  // namespace rotascope
