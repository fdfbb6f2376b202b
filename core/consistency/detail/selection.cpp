// Least squares on a choice of edges, and each edge's miss against it: docs/consistency.md, "Redundancy and
// miss".

#include "rotascope/consistency/detail/selection.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>

#include "rotascope/descent/descent.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/positions/least_squares.h"

namespace rotascope::detail {
namespace {

/// Below this a computed redundancy is rounding error.
constexpr double kLeastRedundancy = 1e-9;

/// Whether resistances are worth computing in every round. On a dense graph or a large expander the degrees
/// give them.
bool wantsExactResistances(Workspace& workspace) {
  constexpr std::size_t kCamerasForDenseInverse = 500;
  if (isDense(workspace.graph())) return false;
  return (workspace.cameraCount() <= kCamerasForDenseInverse || !workspace.isLikelyExpander()) &&
         workspace.canFactor(1);
}

void measureTranslations(const ComponentData& data, Workspace& kept, Selection& selection) {
  const std::span<const Edge> edges = data.graph.edges();
  const auto offset = [&](EdgeIndex e) { return selection.rotations[edges[e].i] * data.translations[e]; };
  std::vector<Vector3> offsets;
  offsets.reserve(kept.graph().edgeCount());
  for (const EdgeIndex e : edgesIn(selection.kept)) offsets.push_back(offset(e));
  const Positions positions = leastSquaresPositions(kept, offsets);
  double spread_squared = 0;
  for (const Vector3& position : positions) spread_squared += dot(position, position);
  // A false loop joins two places anywhere in the scene, so it misses by up to the scene's diameter.
  const double reach = selection.reach =
      2 * std::sqrt(spread_squared / static_cast<double>(positions.size()));
  selection.translation_misses.clear();
  if (!std::isnormal(reach * reach * reach)) return;

  selection.translation_misses = selection.misses;
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    Miss& miss = selection.translation_misses[e];
    if (miss.loops > 0)
      miss.size = norm(positions[edges[e].j] - positions[edges[e].i] - offset(e)) / miss.loops;
  }
  const bool planar = data.rotation_space.dimension == 1;
  selection.translation_model =
      MissModel(selection.translation_misses,
                {.dimension = planar ? 2 : 3,
                 .volume = std::numbers::pi * reach * reach * (planar ? 1 : 4 * reach / 3),
                 .resolution = reach * data.rotation_space.resolution});
}

/// True loop closures come in runs, as a robot follows its old path. Of many false ones a few fit by chance,
/// and being shortcuts they bend much. So where most lone loops are false, one needs clear odds to be kept.
double leastLoneRatio(const Selection& selection) {
  constexpr double kClearOdds = 10;
  double failing = 0;
  double passing = 0;
  for (EdgeIndex e = 0; e < selection.lone.size(); ++e) {
    if (selection.lone[e])
      ++(selection.rotationFails(e) || selection.translationFails(e) ? failing : passing);
  }
  if (failing <= passing) return 0;
  // The ratios of false edges have a mean of 1, so the best of them reaches about their number.
  return kClearOdds * failing;
}

/// The log probability that just these `false_count` of `count` edges are false, where their rate is unknown,
/// with a Beta(prior, 1) distribution.
double logChanceOfChoice(double false_count, double count, double prior) {
  const auto log_factorial = [](double x) {
    int sign = 0;
    return lgamma_r(x + 1, &sign);  // std::lgamma writes to a global
  };
  return std::log(prior) + log_factorial(false_count + prior - 1) + log_factorial(count - false_count) -
         log_factorial(count + prior);
}

}  // namespace

bool Selection::translationFails(EdgeIndex e) const {
  if (translation_misses.empty() || !translation_model.rejects(translation_misses[e])) return false;
  // The positions rest on the rotations, whose drift around the loop could explain this much.
  constexpr double kDeviations = 2;
  const double drift_rad =
      model.typicalMiss() * std::sqrt(std::max(misses[e].variance - 1 / weights[e], 0.0));
  return translation_misses[e].size > kDeviations * drift_rad * reach;
}

double Selection::likelihoodRatio(EdgeIndex e) const {
  const double of_rotation = model.likelihoodRatio(misses[e]);
  return translation_misses.empty() ? of_rotation
                                    : of_rotation * translation_model.likelihoodRatio(translation_misses[e]);
}

void reconnect(const ComponentData& data, Selection& selection) {
  std::vector<EdgeIndex> left_out;
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (!selection.kept[e]) left_out.push_back(e);
  }
  std::ranges::stable_sort(left_out, {}, [&](EdgeIndex e) { return selection.misses[e].size; });
  connect(data.graph, left_out, selection.kept);
}

std::vector<double> resistancesAcrossLeftOut(const CameraGraph& graph, const EdgeMask& kept,
                                             Workspace& kept_workspace) {
  std::vector<std::pair<CameraIndex, CameraIndex>> pairs;
  for (std::size_t e = 0; const Edge& edge : graph.edges()) {
    if (!kept[e++]) pairs.emplace_back(edge.i, edge.j);
  }
  if (wantsExactResistances(kept_workspace)) return resistancesBetween(kept_workspace, pairs);
  const std::span<const double> degrees = kept_workspace.graph().degrees();
  std::vector<double> resistances;
  resistances.reserve(pairs.size());
  for (const auto& [i, j] : pairs) resistances.push_back(1 / degrees[i] + 1 / degrees[j]);
  return resistances;
}

void measureMisses(const ComponentData& data, Workspace& kept, std::span<const double> redundancies,
                   double weight_unit, Selection& selection) {
  const std::span<const Edge> edges = data.graph.edges();
  const std::span<const Edge> kept_edges = kept.graph().edges();
  const EdgeMask kept_bridges = bridgesAmong(kept.adjacency(), EdgeMask(kept_edges.size(), 1));
  const std::vector<double> resistances = resistancesAcrossLeftOut(data.graph, selection.kept, kept);

  selection.bridges.assign(edges.size(), 0);
  selection.misses.resize(edges.size());
  for (std::size_t e = 0, k = 0; e < edges.size(); ++e) {
    const Edge& edge = edges[e];
    const double residual_rad = residualRotation(edge, selection.rotations).angleRad();
    const double own_variance = 1 / selection.weights[e];
    if (!selection.kept[e]) {
      selection.misses[e] = {residual_rad, own_variance + weight_unit * resistances[e - k], 1};
      continue;
    }
    const double redundancy = redundancies[k];
    selection.bridges[e] = kept_bridges[k];
    if (kept_bridges[k] || redundancy < kLeastRedundancy) {
      selection.misses[e] = {0, std::numeric_limits<double>::infinity(), 0};
    } else {
      const double resistance_without = (1 - redundancy) / (redundancy * kept_edges[k].weight);
      selection.misses[e] = {residual_rad / redundancy, own_variance + weight_unit * resistance_without,
                             redundancy};
    }
    ++k;
  }
  selection.model = MissModel(selection.misses, data.rotation_space);
  if (!data.translations.empty()) measureTranslations(data, kept, selection);
  selection.least_lone_ratio = leastLoneRatio(selection);
}

void refit(const ComponentData& data, const Workspace& whole, std::span<const double> shares,
           Selection& selection) {
  std::vector<double> weights = selection.weights;
  for (std::size_t e = 0; e < shares.size(); ++e) weights[e] *= shares[e];
  Workspace kept(subgraph(data.graph, selection.kept, weights), whole.limits(), whole.interrupt(),
                 &whole.factors());
  const bool exact = wantsExactResistances(kept);
  if (exact) kept.strengthenPreconditioner();
  RotationPoint point(kept.graph(), std::move(selection.rotations));
  descend(kept, point, {.share_of_tolerance = exact ? 1e-2 : 10, .max_steps = 100});
  selection.rotations = std::move(point.rotations);
  measureMisses(data, kept, (exact ? exactResistances(kept) : localResistances(kept.graph())).redundancies, 1,
                selection);
}

std::vector<double> tailShares(const ComponentData& data, const Selection& selection) {
  const MissModel& model = selection.model;
  const double freedom = model.degreesOfFreedom();
  std::vector<double> shares(selection.kept.size(), 1);
  for (EdgeIndex e = 0; e < shares.size(); ++e) {
    const Miss& miss = selection.misses[e];
    // What least squares leaves of the miss, or would if the edge were admitted.
    const double left = selection.kept[e] ? miss.loops : 1 / (miss.variance * selection.weights[e]);
    const double statistic = model.statistic({left * miss.size, 1 / selection.weights[e]});
    shares[e] = std::min(1.0, (freedom + data.rotation_space.dimension) / (freedom + statistic));
  }
  return shares;
}

Selection refitUnder(const ComponentData& data, const Workspace& whole, std::span<const double> weights,
                     const Selection& selection) {
  Selection other{
      .kept = selection.kept, .rotations = selection.rotations, .weights = {weights.begin(), weights.end()}};
  refit(data, whole, {}, other);
  return other;
}

double scoreOf(const ComponentData& data, const Selection& selection) {
  // Before any data, a false odometry edge is a hundred times less likely than a false loop.
  constexpr double kLoopPrior = 0.3;
  constexpr double kOdometryPrior = kLoopPrior / 100;
  double score = 0;
  std::array<double, 2> counts{};
  std::array<double, 2> false_counts{};
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    const Miss& miss = selection.misses[e];
    if (selection.kept[e] && miss.loops > 0) score += miss.loops * std::log(selection.likelihoodRatio(e));
    const std::size_t odometry = data.roles[e] == EdgeRole::Odometry ? 1 : 0;
    ++counts[odometry];
    if (!selection.kept[e]) ++false_counts[odometry];
  }
  return score + logChanceOfChoice(false_counts[0], counts[0], kLoopPrior) +
         logChanceOfChoice(false_counts[1], counts[1], kOdometryPrior);
}

}  // namespace rotascope::detail
