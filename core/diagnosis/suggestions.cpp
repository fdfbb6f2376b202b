#include "rotascope/diagnosis/suggestions.h"

#include <algorithm>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/graph/components.h"
#include "rotascope/laplacian/fiedler.h"
#include "rotascope/support/indices.h"

namespace rotascope {
namespace {

/// How many changed graphs a search may measure.
std::size_t affordableTrials(const CameraGraph& graph, std::size_t most) {
  return std::min(kMaxEdgesForSuggestions / graph.edgeCount(), most);
}

Connectivity fiedlerOf(const CameraGraph& connected, const std::stop_token& stop) {
  const detail::Interrupt interrupt(stop);
  detail::Workspace workspace(connected, {}, interrupt);
  return detail::plainConnectivityOf(workspace);
}

double alphaMaxOf(const Connectivity& connectivity) {
  return alphaMaxRad(connectivity.fiedler, connectivity.max_degree);
}

/// What is left of the graph after some cameras are dropped.
struct Remainder {
  CameraGraph graph;
  /// For each camera of `graph`, its index in the whole graph.
  std::vector<CameraIndex> cameras;
  Connectivity connectivity;
};

/// The largest component without these cameras, unless it has fewer than `least_cameras`.
std::optional<Remainder> without(const Remainder& from, std::span<const CameraIndex> dropped,
                                 std::size_t least_cameras, const std::stop_token& stop) {
  if (from.cameras.size() < least_cameras + dropped.size()) return std::nullopt;
  std::vector<bool> gone(from.cameras.size(), false);
  for (const CameraIndex camera : dropped) gone[camera] = true;
  std::vector<Edge> edges;
  std::ranges::copy_if(from.graph.edges(), std::back_inserter(edges),
                       [&](const Edge& edge) { return !gone[edge.i] && !gone[edge.j]; });
  std::vector<Component> parts = splitComponents(CameraGraph(from.cameras.size(), std::move(edges)));
  if (parts.empty() || parts[0].cameras.size() < least_cameras) return std::nullopt;
  for (CameraIndex& camera : parts[0].cameras) camera = from.cameras[camera];
  return Remainder{parts[0].graph, std::move(parts[0].cameras), fiedlerOf(parts[0].graph, stop)};
}

/// To first order a new edge raises λ₂ by w (v_i − v_j)². One at a camera of the top degree raises d_max too.
std::optional<CameraPair> mostUsefulPair(const CameraGraph& graph, const Connectivity& connectivity,
                                         double weight) {
  const std::vector<double>& v = connectivity.fiedler_vector;
  const std::vector<CameraIndex> order =
      indicesSortedBy(v.size(), [&](CameraIndex camera) { return v[camera]; });
  const Adjacency adjacency(graph);
  std::optional<CameraPair> best;
  double best_ratio = 0;
  const std::size_t tried_at_each_end = std::min<std::size_t>(4, v.size() / 2);
  for (std::size_t k = 0; k < 2 * tried_at_each_end; ++k) {
    const CameraIndex i = order[k % 2 == 0 ? k / 2 : v.size() - 1 - k / 2];
    std::vector<bool> tied(v.size(), false);
    tied[i] = true;
    for (const Neighbour& neighbour : adjacency[i]) tied[neighbour.camera] = true;
    for (CameraIndex j = 0; j < v.size(); ++j) {
      if (tied[j]) continue;
      const double top = std::max(graph.degrees()[i], graph.degrees()[j]) + weight;
      const double ratio = (connectivity.fiedler + weight * (v[i] - v[j]) * (v[i] - v[j])) /
                           std::max(connectivity.max_degree, top);
      if (ratio <= best_ratio) continue;
      best_ratio = ratio;
      best = CameraPair{std::min(i, j), std::max(i, j)};
    }
  }
  return best;
}

}  // namespace

std::vector<CameraIndex> weakestCameras(const CameraGraph& graph, double weak_degree) {
  // Dropping one of several equally weak cameras would leave λ₂ where it is.
  constexpr double kNearLeast = 1.3;
  const double most = std::min(kNearLeast * std::ranges::min(graph.degrees()), weak_degree);
  std::vector<CameraIndex> cameras;
  for (CameraIndex camera = 0; camera < graph.cameraCount(); ++camera) {
    if (graph.degrees()[camera] <= most) cameras.push_back(camera);
  }
  return cameras;
}

std::optional<CamerasToDrop> suggestCamerasToDrop(const CameraGraph& connected,
                                                  const Connectivity& connectivity, double weak_degree,
                                                  double enough_rad, const std::stop_token& stop) {
  const std::vector<CameraIndex> all = countFromZero(connected.cameraCount());
  const std::size_t least_cameras = std::max<std::size_t>(all.size() - all.size() / 5, 3);
  Remainder current{connected, all, connectivity};
  std::optional<CamerasToDrop> suggestion;
  // Each further step has to earn its cameras.
  double to_beat_rad = 1.2 * alphaMaxOf(connectivity);
  for (std::size_t step = affordableTrials(connected, 10); step > 0; --step) {
    const std::vector<CameraIndex> weakest = weakestCameras(current.graph, weak_degree);
    std::optional<Remainder> next =
        weakest.empty() ? std::nullopt : without(current, weakest, least_cameras, stop);
    if (!next || !next->connectivity.fiedler_converged) break;
    current = std::move(*next);
    const double alpha_max_rad = alphaMaxOf(current.connectivity);
    if (alpha_max_rad < to_beat_rad) continue;
    to_beat_rad = 1.1 * alpha_max_rad;
    CamerasToDrop found{.alpha_max_rad = alpha_max_rad};
    std::ranges::set_difference(all, current.cameras, std::back_inserter(found.cameras));
    // Others may have fallen off with the weak ones, or have become weak only by their loss.
    if (std::ranges::any_of(found.cameras,
                            [&](CameraIndex camera) { return connected.degrees()[camera] > weak_degree; }))
      break;
    suggestion = std::move(found);
    if (alpha_max_rad >= enough_rad) break;
  }
  return suggestion;
}

std::optional<PairsToMeasure> suggestPairsToMeasure(const CameraGraph& connected,
                                                    const Connectivity& connectivity,
                                                    const std::stop_token& stop) {
  PairsToMeasure chosen{.weight = std::clamp(connected.totalWeight() / connected.edgeCount(),
                                             CameraGraph::kMinWeight, CameraGraph::kMaxWeight)};
  std::optional<PairsToMeasure> suggestion;
  double to_beat_rad = 1.02 * alphaMaxOf(connectivity);
  CameraGraph graph = connected;
  Connectivity current = connectivity;
  for (std::size_t step = affordableTrials(connected, 6); step > 0; --step) {
    const std::optional<CameraPair> pair = mostUsefulPair(graph, current, chosen.weight);
    if (!pair) break;
    std::vector<Edge> edges(graph.edges().begin(), graph.edges().end());
    edges.push_back({pair->i, pair->j, {}, chosen.weight});
    graph = CameraGraph(graph.cameraCount(), std::move(edges));
    current = fiedlerOf(graph, stop);
    if (!current.fiedler_converged) break;
    chosen.pairs.push_back(*pair);
    chosen.alpha_max_rad = alphaMaxOf(current);
    if (chosen.alpha_max_rad < to_beat_rad) continue;
    to_beat_rad = 1.02 * chosen.alpha_max_rad;
    suggestion = chosen;
  }
  return suggestion;
}

}  // namespace rotascope
