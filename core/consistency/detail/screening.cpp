// The first test of a plain solve: docs/consistency.md, "The search".

#include "rotascope/consistency/detail/screening.h"

#include <algorithm>

#include "rotascope/consistency/detail/growth.h"
#include "rotascope/consistency/triangles.h"
#include "rotascope/support/quantile.h"

namespace rotascope::detail {
namespace {

/// Many false edges can pass for noise, but most still miss by over 90°. A few can hide behind any miss that
/// matters. These angles only decide whether to search further.
bool hasGrossMiss(const ComponentData& data, const Selection& selection) {
  const double gross_rad = toRadians(hasFewLoops(data) ? 10 : 90);
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (selection.kept[e] && selection.misses[e].size > gross_rad) return true;
  }
  return false;
}

/// An edge that makes up much of the cost spreads enough error to raise the noise that it is held against.
bool hasDominantEdge(const ComponentData& data, const Selection& selection) {
  constexpr double kDominantShare = 0.2;
  double largest = 0;
  double cost = 0;
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    const double statistic = selection.kept[e] ? selection.model.statistic(selection.misses[e]) : 0;
    largest = std::max(largest, statistic);
    cost += selection.misses[e].loops * statistic;
  }
  return !hasFewLoops(data) && largest > kDominantShare * cost;
}

/// Many false edges that agree can bend the whole graph, until every residual is alike and passes for noise.
/// But a bend cancels around a triangle, where noise adds up to √3 times an edge's own.
bool isBent(const ComponentData& data, const Workspace& whole, const Selection& selection) {
  // The medians of so many are good to a tenth, and the residuals of noise give a ratio of 1 or less.
  constexpr std::size_t kEdgesSampled = 300;
  constexpr std::size_t kFewestSamples = 30;
  constexpr double kBentRatio = 1.4;
  const std::size_t stride =
      std::min(selection.kept.size() / kEdgesSampled, whole.cameraCount() / kFewestSamples);
  const TriangleErrors triangles(data.graph, whole.adjacency(), whole.interrupt(),
                                 {.most_of_edge = 1, .camera_stride = std::max<std::size_t>(stride, 1)});
  std::vector<double> residuals_rad;
  std::vector<double> closures_rad;
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (!selection.kept[e] || triangles.radiansOf(e).empty()) continue;
    residuals_rad.push_back(selection.misses[e].size * selection.misses[e].loops);
    closures_rad.push_back(triangles.radiansOf(e)[0]);
  }
  if (closures_rad.size() < kFewestSamples) return false;
  const double noise_rad =
      std::max(medianOf(std::move(closures_rad)) / std::sqrt(3), data.rotation_space.resolution);
  return medianOf(std::move(residuals_rad)) > kBentRatio * noise_rad;
}

bool couldHideFalseEdges(const ComponentData& data, const Workspace& whole, const Selection& selection) {
  return hasGrossMiss(data, selection) || hasDominantEdge(data, selection) || isBent(data, whole, selection);
}

}  // namespace

bool anyFails(const ComponentData& data, const Selection& selection) {
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (selection.kept[e] && data.roles[e] != EdgeRole::Trusted && selection.fails(e)) return true;
  }
  return false;
}

bool isDecisive(const ComponentData& data, const Workspace& whole, const Selection& selection) {
  constexpr double kMostRejectedShare = 0.01;
  return std::ranges::count(selection.kept, 0) <=
             kMostRejectedShare * static_cast<double>(selection.kept.size()) &&
         !couldHideFalseEdges(data, whole, selection) &&
         selection.bridges == bridgesAmong(whole.adjacency(), EdgeMask(selection.kept.size(), 1));
}

Selection selectAll(const ComponentData& data, Workspace& whole, std::span<const double> redundancies,
                    Rotations optimum) {
  Selection all{
      .kept = EdgeMask(data.weights.size(), 1), .rotations = std::move(optimum), .weights = data.weights};
  measureMisses(data, whole, redundancies, whole.graph().edges()[0].weight / data.weights[0], all);
  return all;
}

bool isPlainlyClean(const ComponentData& data, const Workspace& whole, const Selection& all) {
  return !anyFails(data, all) && !couldHideFalseEdges(data, whole, all);
}

std::optional<Selection> withoutFewFalseEdges(const ComponentData& data, const Workspace& whole,
                                              Selection all) {
  if (hasGrossMiss(data, all)) return std::nullopt;
  all.trusts_odometry = data.has_odometry;
  grow(data, whole, all, /*fits_odometry_weight=*/false);
  if (!isDecisive(data, whole, all)) return std::nullopt;
  return all;
}

bool fileWeightsFitBetter(const ComponentData& data, const Workspace& whole, const Selection& selection) {
  // Odds of 20,000 to one, and at least 5% likelier for each loop.
  constexpr double kClearGain = 10;
  constexpr double kClearGainOfLoop = 0.05;
  // Weights that are nearer than this factor to the graph's, for 99 edges in 100, cannot gain that.
  constexpr double kAlike = 1.3;
  std::size_t unlike = 0;
  for (std::size_t e = 0; e < data.file_weights.size(); ++e) {
    const double ratio = data.file_weights[e] / data.weights[e];
    if (ratio > kAlike || ratio < 1 / kAlike) ++unlike;
  }
  if (100 * unlike <= data.file_weights.size()) return false;
  const auto gain_of = [](const Selection& fitted) {
    double gain = 0;
    for (EdgeIndex e = 0; e < fitted.kept.size(); ++e) {
      if (fitted.kept[e])
        gain += fitted.misses[e].loops * std::log(fitted.model.likelihoodRatio(fitted.misses[e]));
    }
    return gain;
  };
  const double own_gain = selection.weights == data.weights
                              ? gain_of(selection)
                              : gain_of(refitUnder(data, whole, data.weights, selection));
  const auto loops = static_cast<double>(std::ranges::count(selection.kept, 1) + 1 - whole.cameraCount());
  return gain_of(refitUnder(data, whole, data.file_weights, selection)) >
         own_gain + std::max(kClearGain, kClearGainOfLoop * loops);
}

}  // namespace rotascope::detail
