#include "rotascope/positions/position_fit.h"

#include <algorithm>

#include "rotascope/graph/components.h"
#include "rotascope/graph/edge_sets.h"
#include "rotascope/support/cancellation.h"

namespace rotascope {
namespace {

EdgeMask edgesToFit(const CameraGraph& graph, std::span<const EdgeIndex> false_edges) {
  EdgeMask fitted(graph.edgeCount(), 1);
  for (const EdgeIndex e : false_edges) fitted.at(e) = 0;
  connect(graph, std::vector(false_edges.rbegin(), false_edges.rend()), fitted);
  return fitted;
}

/// Fits unit directions along the edges, each edge being at least 1 long. A zero direction stands for two
/// cameras in one place.
Positions positionsFromDirections(const CameraGraph& graph, const PositionSolver& solver,
                                  std::span<const Vector3> directions, const std::stop_token& stop) {
  // Accelerated descent on the Huber distance of each edge's offset from its ray. Moving an offset toward the
  // ray by at most kPull lets every step use the one factorisation, and keeps wrong directions from ruling.
  constexpr double kPull = 0.2;
  constexpr std::size_t kMaxTerms = 6'000'000;
  const std::span<const Edge> edges = graph.edges();
  const std::size_t steps = std::clamp<std::size_t>(kMaxTerms / edges.size(), 2, 300);
  Positions positions = solver.solve(directions, stop);
  Positions ahead = positions;
  Positions offsets(edges.size());
  for (std::size_t step = 0; step < steps; ++step) {
    throwIfStopped(stop);
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const Vector3 offset = ahead[edges[e].j] - ahead[edges[e].i];
      const Vector3 miss = std::max(dot(offset, directions[e]), 1.0) * directions[e] - offset;
      offsets[e] = offset + kPull / std::max(norm(miss), kPull) * miss;
    }
    const Positions next = solver.solve(offsets, stop);
    const double momentum = step / (step + 3.0);
    for (std::size_t k = 0; k < next.size(); ++k) ahead[k] = next[k] + momentum * (next[k] - positions[k]);
    positions = next;
  }
  return positions;
}

}  // namespace

PositionFit::PositionFit(const CameraGraph& graph, Translations translations,
                         std::span<const EdgeIndex> false_edges, const std::stop_token& stop)
    : PositionFit(graph, translations, edgesToFit(graph, false_edges), stop) {}

PositionFit::PositionFit(const CameraGraph& graph, Translations translations, const EdgeMask& fitted,
                         const std::stop_token& stop)
    : graph_(subgraph(graph, fitted)), have_scale_(translations.have_scale), solver_(graph_, stop) {
  for (const EdgeIndex e : edgesIn(fitted)) {
    const Vector3& translation = translations.of_edges[e];
    translations_.push_back(have_scale_ ? translation
                                        : 1 / std::max(norm(translation), 1e-100) * translation);
  }
}

Positions PositionFit::under(std::span<const Rotation> world_from_camera, const std::stop_token& stop) const {
  std::vector<Vector3> offsets(translations_.size());
  for (std::size_t e = 0; const Edge& edge : graph_.edges()) {
    offsets[e] = world_from_camera[edge.i] * translations_[e];
    ++e;
  }
  return have_scale_ ? solver_.solve(offsets, stop) : positionsFromDirections(graph_, solver_, offsets, stop);
}

std::vector<bool> camerasWithMeasuredPositions(const CameraGraph& graph, Translations translations) {
  std::vector<bool> measured(graph.cameraCount());
  if (translations.of_edges.empty()) return measured;
  for (const Component& component : splitComponents(graph)) {
    const std::size_t moving = std::ranges::count_if(
        component.edges, [&](EdgeIndex e) { return translations.of_edges[e] != Vector3(); });
    // A robot may stand still for most of its steps, but a missing direction says nothing.
    if (translations.have_scale ? moving == 0 : 2 * moving <= component.edges.size()) continue;
    for (const CameraIndex camera : component.cameras) measured[camera] = true;
  }
  return measured;
}

std::optional<Vector3> meanShift(std::span<const CameraIndex> cameras, const Positions& positions,
                                 const PartialPositions& targets) {
  Vector3 sum;
  double count = 0;
  for (const CameraIndex camera : cameras) {
    if (targets.empty() || !targets[camera]) continue;
    sum += *targets[camera] - positions[camera];
    ++count;
  }
  return count > 0 ? std::optional(1 / count * sum) : std::nullopt;
}

}  // namespace rotascope
