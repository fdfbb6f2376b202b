#include "rotascope/diagnosis/inspection.h"

#include <optional>

#include "rotascope/graph/edge_sets.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/quantile.h"

namespace rotascope {
namespace {

/// Breadth first from the edge's camera j, so that following the steps back leads from i to j.
std::optional<ShortLoop> shortestLoop(const CameraGraph& graph, const Adjacency& adjacency, const Edge& edge,
                                      const EdgeMask& usable) {
  std::vector<std::optional<Neighbour>> step_to_j(graph.cameraCount());
  std::vector<CameraIndex> queue{edge.j};
  for (std::size_t head = 0; head < queue.size() && !step_to_j[edge.i]; ++head) {
    for (const auto [camera, e] : adjacency[queue[head]]) {
      if (usable[e] == 0 || camera == edge.j || step_to_j[camera]) continue;
      step_to_j[camera] = {queue[head], e};
      queue.push_back(camera);
    }
  }
  ShortLoop loop;
  Rotation i_from_here;
  CameraIndex here = edge.i;
  while (const std::optional<Neighbour> step = step_to_j[here]) {
    i_from_here = i_from_here * measuredFrom(graph.edges()[step->edge], here);
    loop.edges.push_back(step->edge);
    here = step->camera;
    if (here != edge.j) loop.cameras.push_back(here);
  }
  if (loop.edges.empty()) return {};
  loop.error_rad = angleBetweenRad(i_from_here.normalized(), edge.i_from_j);
  return loop;
}

}  // namespace

std::vector<double> medianResidualsRad(const CameraGraph& graph, std::span<const double> residuals_rad) {
  const Adjacency adjacency(graph);
  std::vector<double> medians_rad(graph.cameraCount());
  for (CameraIndex camera = 0; camera < medians_rad.size(); ++camera) {
    std::vector<double> own;
    own.reserve(adjacency[camera].size());
    for (const Neighbour neighbour : adjacency[camera]) own.push_back(residuals_rad[neighbour.edge]);
    if (!own.empty()) medians_rad[camera] = medianOf(std::move(own));
  }
  return medians_rad;
}

std::vector<ShortLoop> shortLoopsThrough(const CameraGraph& graph, EdgeIndex edge,
                                         std::span<const EdgeIndex> avoided, std::size_t most,
                                         const std::stop_token& stop) {
  const Adjacency adjacency(graph);
  EdgeMask usable(graph.edgeCount(), 1);
  usable.at(edge) = 0;
  for (const EdgeIndex e : avoided) usable.at(e) = 0;
  std::vector<ShortLoop> loops;
  while (loops.size() < most) {
    throwIfStopped(stop);
    std::optional<ShortLoop> loop = shortestLoop(graph, adjacency, graph.edges()[edge], usable);
    if (!loop) break;
    for (const EdgeIndex e : loop->edges) usable[e] = 0;
    loops.push_back(std::move(*loop));
  }
  return loops;
}

}  // namespace rotascope
