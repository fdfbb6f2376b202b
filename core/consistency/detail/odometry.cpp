// What the order of a trajectory adds to the search: docs/consistency.md, "Odometry".

#include "rotascope/consistency/detail/odometry.h"

#include <algorithm>
#include <numbers>

#include "rotascope/consistency/detail/growth.h"
#include "rotascope/duality/residuals.h"

namespace rotascope::detail {
namespace {

Edge inverted(Edge edge) {
  edge.i_from_j = edge.i_from_j.inverse();
  return edge;
}

/// The edge's miss against the selection's rotations, which it has not pulled on.
Miss missAgainst(const Selection& selection, EdgeIndex e, const Edge& edge) {
  return {residualRotation(edge, selection.rotations).angleRad(), selection.misses[e].variance};
}

/// The log likelihood of the misses against that of pure chance.
double gainOf(std::span<const Miss> misses, const MissModel& model) {
  double gain = 0;
  for (const Miss& miss : misses) {
    gain +=
        miss.loops * std::log((1 - model.falseShare()) * model.likelihoodRatio(miss) + model.falseShare());
  }
  return gain;
}

/// So far beyond the limit that no other fit of the noise would let it pass.
bool missesByFar(const Selection& selection, EdgeIndex e) {
  const auto by_far = [](const MissModel& model, const Miss& miss) {
    return model.rejects({miss.size / 2, miss.variance});
  };
  return !selection.kept[e] && (by_far(selection.model, selection.misses[e]) ||
                                (!selection.translation_misses.empty() &&
                                 by_far(selection.translation_model, selection.translation_misses[e])));
}

/// Groups the given loops into runs, in each of which a loop starts and ends within `reach` poses of another,
/// and asks for the same turn of the one end against the other.
CameraGroups runsAmong(const ComponentData& data, const Selection& selection,
                       std::span<const EdgeIndex> edges, CameraId reach) {
  // One partner is enough, and a loop that has any has it among its nearest.
  constexpr std::size_t kMostCompared = 400;
  struct Loop {
    CameraId first = 0;
    CameraId last = 0;
    Rotation residual;
    std::uint32_t index = 0;
  };
  const std::span<const CameraId> ids = data.graph.ids();
  std::vector<Loop> loops;
  for (std::uint32_t k = 0; k < edges.size(); ++k) {
    const Edge& edge = data.graph.edges()[edges[k]];
    const Rotation residual = residualRotation(edge, selection.rotations);
    loops.push_back(ids[edge.i] < ids[edge.j] ? Loop{ids[edge.i], ids[edge.j], residual, k}
                                              : Loop{ids[edge.j], ids[edge.i], residual.inverse(), k});
  }
  std::ranges::stable_sort(loops, {}, &Loop::first);
  CameraGroups runs(loops.size());
  for (std::size_t a = 0; a < loops.size(); ++a) {
    const Loop& one = loops[a];
    const double least_cosine =
        std::cos(std::min(selection.model.limit(4 / selection.weights[edges[one.index]]), 1.0) / 2);
    for (std::size_t b = a + 1;
         b < std::min(loops.size(), a + kMostCompared) && loops[b].first - one.first <= reach; ++b) {
      const Loop& other = loops[b];
      if (std::max(one.last, other.last) - std::min(one.last, other.last) > reach) continue;
      if (std::abs((one.residual * other.residual.inverse()).w) >= least_cosine)
        runs.join(one.index, other.index);
    }
  }
  return runs;
}

}  // namespace

EdgeMask loneLoops(const ComponentData& data, const Selection& tree) {
  constexpr CameraId kReach = 15;
  std::vector<EdgeIndex> loops;
  for (EdgeIndex e = 0; e < data.roles.size(); ++e) {
    if (data.roles[e] == EdgeRole::Ordinary) loops.push_back(e);
  }
  CameraGroups runs = runsAmong(data, tree, loops, kReach);
  EdgeMask lone(data.roles.size());
  for (std::uint32_t k = 0; k < loops.size(); ++k) lone[loops[k]] = static_cast<char>(runs.sizeOf(k) == 1);
  return lone;
}

LoopRuns::LoopRuns(const ComponentData& data, const Selection& selection) : in_run(selection.kept.size()) {
  constexpr CameraId kReach = 25;
  // A few agree by chance, in a planar graph with many false loops.
  const std::size_t shortest_run = data.rotation_space.dimension == 1 ? 4 : 2;
  std::vector<EdgeIndex> left_out;
  for (EdgeIndex e = 0; e < in_run.size(); ++e) {
    if (data.roles[e] == EdgeRole::Ordinary && missesByFar(selection, e)) left_out.push_back(e);
  }
  loops = left_out.size();
  CameraGroups groups = runsAmong(data, selection, left_out, kReach);
  for (std::uint32_t k = 0; k < loops; ++k) {
    if (groups.sizeOf(k) < shortest_run) continue;
    in_run[left_out[k]] = 1;
    if (groups.rootOf(k) == k) ++runs;
  }
}

bool disputeOdometry(const LoopRuns& runs, const Workspace& whole, const Selection& selection) {
  if (runs.runs == 0) return false;
  EdgeMask edges = runs.in_run;
  for (EdgeIndex e = 0; e < edges.size(); ++e) edges[e] |= selection.kept[e];
  return bridgesAmong(whole.adjacency(), edges) != selection.bridges;
}

bool leavesOdometryUnproven(const ComponentData& data, const Selection& selection) {
  const auto count = [](const auto& values, auto value) { return std::ranges::count(values, value); };
  return 3 * count(selection.kept, 0) > 2 * count(data.roles, EdgeRole::Ordinary) &&
         2 * count(selection.bridges, 1) > count(data.roles, EdgeRole::Odometry);
}

bool outweighsOdometry(const ComponentData& data, const Selection& challenger, const Selection& trusting) {
  // Runs of false loops close as well as true ones, so the score decides only where it differs twofold.
  constexpr double kClearScore = 20;
  const double score = scoreOf(data, trusting);
  const double rival_score = scoreOf(data, challenger);
  if (rival_score > 2 * std::abs(score) + kClearScore) return true;
  if (rival_score < score / 2) return false;

  // An odometry edge that closes so short a loop is refuted by its neighbours, not by a far place's looks.
  constexpr double kShortLoopVariance = 10;
  // A false odometry edge is rarer than a run of false loops, but not than two.
  constexpr double kCausesOfOdometry = 1.5;
  std::size_t false_odometry = 0;
  std::size_t in_short_loops = 0;
  for (EdgeIndex e = 0; e < challenger.kept.size(); ++e) {
    if (challenger.kept[e] || data.roles[e] != EdgeRole::Odometry) continue;
    ++false_odometry;
    if (challenger.misses[e].variance * challenger.weights[e] < kShortLoopVariance) ++in_short_loops;
  }
  if (false_odometry == 0) return false;
  const LoopRuns before(data, trusting);
  const LoopRuns after(data, challenger);
  const double cost = kCausesOfOdometry * static_cast<double>(false_odometry);
  if (4 * in_short_loops > 3 * false_odometry) return after.loops + cost < before.loops;
  return after.runs + cost < before.runs;
}

std::optional<Selection> selectionOfInvertedLoops(const ComponentData& data, const Workspace& whole,
                                                  const Selection& tree) {
  // Odds of 20,000 to one.
  constexpr double kClearGain = 10;
  std::vector<Edge> edges(data.graph.edges().begin(), data.graph.edges().end());
  std::vector<Miss> misses = tree.misses;
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    if (tree.kept[e]) continue;
    edges[e] = inverted(edges[e]);
    misses[e] = missAgainst(tree, e, edges[e]);
  }
  const double gain = gainOf(tree.misses, tree.model);
  if (gainOf(misses, MissModel(misses, data.rotation_space)) < gain + std::max(kClearGain, gain / 4))
    return std::nullopt;

  ComponentData turned = data;
  turned.graph = CameraGraph(data.graph.cameraCount(), std::move(edges));
  turned.translations.clear();
  Selection selection = tree;
  selection.translation_misses.clear();
  refit(turned, whole, {}, selection);
  grow(turned, whole, selection);
  for (EdgeIndex e = 0; const Edge& edge : data.graph.edges()) {
    if (!tree.kept[e]) {
      selection.misses[e] = missAgainst(selection, e, edge);
      selection.kept[e] = static_cast<char>(!selection.fails(e));
    }
    ++e;
  }
  reconnect(data, selection);
  return selection;
}

EdgeMask fitWhenInverted(const ComponentData& data, const Selection& selection) {
  constexpr double kTimesChance = 10;
  // Two views now and then mistake a turn for its opposite. A wrong convention shows in far more edges.
  constexpr double kLeastShare = 1.0 / 3;
  EdgeMask fits(selection.kept.size());
  double count = 0;
  double by_chance = 0;
  for (EdgeIndex e = 0; const Edge& edge : data.graph.edges()) {
    if (!selection.kept[e] && selection.rotationFails(e)) {
      const Miss miss = missAgainst(selection, e, inverted(edge));
      // A miss that is only just too large would also fit when inverted, if the turn itself is small.
      fits[e] = static_cast<char>(!selection.model.rejects({2 * miss.size, miss.variance}) &&
                                  missesByFar(selection, e));
      count += fits[e];
      const double reach_rad = std::min(selection.model.limit(miss.variance) / 2, std::numbers::pi);
      by_chance += (data.rotation_space.dimension == 1 ? reach_rad : reach_rad - std::sin(reach_rad)) /
                   std::numbers::pi;
    }
    ++e;
  }
  if (count < std::max(kTimesChance * by_chance, kLeastShare * std::ranges::count(selection.kept, 0)))
    std::ranges::fill(fits, 0);
  return fits;
}

}  // namespace rotascope::detail
