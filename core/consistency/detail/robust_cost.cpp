// The losses of docs/consistency.md, "The search" and "The final weights".

#include "rotascope/consistency/detail/robust_cost.h"

#include <algorithm>

#include "rotascope/consistency/detail/doubts.h"
#include "rotascope/consistency/detail/votes.h"
#include "rotascope/duality/residuals.h"

namespace rotascope::detail {

GemanMcClure lossFor(const Selection& selection) {
  return {3 * selection.model.typicalMiss()};
}

bool isBetter(const ComponentData& data, const Selection& candidate, const Selection& best,
              const GemanMcClure& loss) {
  // Edges in series cost the same whichever is rejected. Then the earlier start, which knows more, stands.
  constexpr double kLeastGain = 0.25;
  CameraGroups parts = commonParts(data, candidate, best);
  const bool in_one_part = parts.sizeOf(0) == data.graph.cameraCount();
  double gain = 0;
  for (EdgeIndex e = 0; const Edge& edge : data.graph.edges()) {
    const auto loss_in = [&](const Selection& selection) {
      return loss.lossAt(std::sqrt(data.weights[e]) * residualRotation(edge, selection.rotations).angleRad());
    };
    if (in_one_part || parts.rootOf(edge.i) != parts.rootOf(edge.j)) {
      gain += (in_one_part ? 1 : data.credibilityOf(e)) * (loss_in(best) - loss_in(candidate));
    }
    ++e;
  }
  return gain > (in_one_part ? 0 : kLeastGain);
}

void minimise(const ComponentData& data, const Workspace& whole, const std::optional<GemanMcClure>& loss,
              Selection& selection) {
  const CameraGraph graph = subgraph(data.graph, selection.kept, data.weights);
  Workspace kept(graph, whole.limits(), whole.interrupt(), &whole.factors());
  if (!loss) {
    RotationPoint point(graph, std::move(selection.rotations));
    descend(kept, point, {.share_of_tolerance = 1});
    selection.rotations = std::move(point.rotations);
    return;
  }
  const auto rule = [&, edges = graph.edges()](EdgeIndex e, double residual_rad) {
    return edges[e].weight * loss->shareAt(std::sqrt(edges[e].weight) * residual_rad);
  };
  reweightUntilSteady(kept, rule, loss->scale_rad, selection.rotations);
}

void minimiseWithTurns(const ComponentData& data, const Workspace& whole, const GemanMcClure& loss,
                       Selection& selection) {
  constexpr int kMaxTurns = 6;
  minimise(data, whole, GemanMcClure{2 * loss.scale_rad}, selection);
  minimise(data, whole, loss, selection);
  for (int turn = 0; turn < kMaxTurns && turnGroups(data, whole, loss.scale_rad, selection); ++turn) {
    minimise(data, whole, loss, selection);
    for (EdgeIndex e = 0; const Edge& edge : data.graph.edges()) {
      Miss& miss = selection.misses[e];
      if (miss.loops > 0.5) {
        miss.size = residualRotation(edge, selection.rotations).angleRad() / miss.loops;
        selection.kept[e] = static_cast<char>(isProtected(data, selection, e) || !selection.fails(e));
      }
      ++e;
    }
    reconnect(data, selection);
    selection.bridges = bridgesAmong(whole.adjacency(), selection.kept);
  }
}

std::optional<GemanMcClure> lossForHeavyTails(const ComponentData& data, const Workspace& whole,
                                              const Selection& likeliest) {
  // With fewer edges the loss would fit a spanning tree and forget the rest. Along odometry it would punish
  // the loops alone, since a miss spreads over many residuals there.
  constexpr std::size_t kLeastEdgesOfCamera = 3;
  constexpr int kRounds = 3;
  if (data.has_odometry ||
      std::ranges::count(likeliest.kept, 1) < std::ptrdiff_t(kLeastEdgesOfCamera * whole.cameraCount()))
    return std::nullopt;
  MissModel model = likeliest.model;
  if (likeliest.weights != data.weights) {
    // The file's weights may explain a tail that the graph's own leave heavy.
    Selection own = refitUnder(data, whole, data.weights, likeliest);
    for (int round = 0; round < kRounds; ++round) refit(data, whole, tailShares(data, own), own);
    model = own.model;
  }
  if (!model.isHeavyTailed()) return std::nullopt;
  // The loss seeks the mode of each camera's votes. A small scale has less bias but more local minima, so
  // it shrinks with their number as a kernel's bandwidth does. At ten votes it is the median miss.
  constexpr double kScaleOverSigma = 2.3;
  const double votes = 2.0 * std::ranges::count(likeliest.kept, 1) / whole.cameraCount();
  return GemanMcClure{kScaleOverSigma * model.scale() *
                      std::pow(votes, -1.0 / (data.rotation_space.dimension + 4))};
}

}  // namespace rotascope::detail
