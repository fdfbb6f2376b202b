#include "rotascope/consistency/detail/rankings.h"

#include <algorithm>

#include "rotascope/consistency/triangles.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/support/quantile.h"

namespace rotascope::detail {
namespace {

/// Finds loops through an edge by a bounded breadth-first search from one of its cameras to the other.
class ShortLoops {
 public:
  ShortLoops(const CameraGraph& graph, const Adjacency& adjacency)
      : edges_(graph.edges()),
        adjacency_(adjacency),
        // Some ten hops of a trajectory, and a few tenths of a second on any graph.
        most_steps_(std::clamp<std::size_t>(20'000'000 / edges_.size(), 30, 200)),
        place_(graph.cameraCount(), kUnseen) {}

  /// Adds the misses of those of more than three edges.
  void append(EdgeIndex closing, std::vector<Miss>& loops) {
    constexpr std::size_t kMostLoops = 3;
    const Edge& edge = edges_[closing];
    reached_.assign(1, {edge.i});
    place_[edge.i] = 0;
    std::size_t steps = 0;
    for (std::uint32_t next = 0; next < reached_.size() && steps < most_steps_ && loops.size() < kMostLoops;
         ++next) {
      const Reached from = reached_[next];
      for (const auto [to, e] : adjacency_[from.camera]) {
        if (++steps > most_steps_) break;
        if (e == closing || place_[to] != kUnseen) continue;
        if (to != edge.j) {
          place_[to] = reached_.size();
          reached_.push_back({to, next, e, from.hops + 1});
        } else if (from.hops != 1) {
          const double length = from.hops + 2;
          loops.push_back(
              {angleBetweenRad(pathTo(next) * measuredFrom(edges_[e], from.camera), edge.i_from_j), length,
               1 / length});
        }
      }
    }
    for (const Reached& each : reached_) place_[each.camera] = kUnseen;
  }

 private:
  static constexpr std::uint32_t kUnseen = -1;
  struct Reached {
    CameraIndex camera = 0;
    std::uint32_t parent = 0;
    EdgeIndex edge = 0;
    std::uint32_t hops = 0;
  };

  /// first_from_camera.
  Rotation pathTo(std::uint32_t place) const {
    Rotation path;
    for (; place != 0; place = reached_[place].parent) {
      path = measuredFrom(edges_[reached_[place].edge], reached_[reached_[place].parent].camera) * path;
    }
    return path;
  }

  std::span<const Edge> edges_;
  const Adjacency& adjacency_;
  std::size_t most_steps_;
  std::vector<std::uint32_t> place_;
  std::vector<Reached> reached_;
};

}  // namespace

EdgeRanking odometryRanking(const ComponentData& data) {
  EdgeRanking ranking = data.file_weights.empty() ? EdgeRanking{std::vector<double>(data.roles.size(), 1)}
                                                  : fileWeightRanking(data);
  ranking.first_guess = 0;
  ranking.trusts_odometry = true;
  return ranking;
}

EdgeRanking fileWeightRanking(const ComponentData& data) {
  EdgeRanking ranking;
  for (const double weight : data.file_weights) ranking.keys.push_back(1 / weight);
  return ranking;
}

EdgeRanking shortLoopRanking(const ComponentData& data, const Workspace& whole) {
  constexpr std::size_t kEdgesForModel = 2000;
  const std::span<const Edge> edges = data.graph.edges();
  const TriangleErrors triangles(data.graph, whole.adjacency(), whole.interrupt());
  ShortLoops short_loops(data.graph, whole.adjacency());
  // Each loop is seen from all its edges.
  const auto loops_of = [&](EdgeIndex e) {
    std::vector<Miss> loops;
    for (const float error_rad : triangles.radiansOf(e)) loops.push_back({error_rad, 3, 1.0 / 3});
    if (loops.size() < 2) short_loops.append(e, loops);
    return loops;
  };
  std::vector<Miss> sample;
  for (EdgeIndex e = 0; e < edges.size(); e += edges.size() / kEdgesForModel + 1) {
    std::ranges::copy(loops_of(e), std::back_inserter(sample));
  }
  const MissModel model(sample, data.rotation_space);
  const double closed_rad = model.limit(1);
  const double tight_rad = std::min(closed_rad, 1.5 * model.typicalMiss());

  EdgeRanking ranking{.keys = std::vector<double>(edges.size()), .first_guess = 1};
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    if (e % 1024 == 0) whole.interrupt().check();
    double support = 0;
    bool has_loops = false;
    for (const Miss& loop : loops_of(e)) {
      const double error_rad = loop.size / std::sqrt(loop.variance);
      if (error_rad < closed_rad) support += 3 * loop.loops / (1 + std::pow(error_rad / tight_rad, 2));
      has_loops = true;
    }
    // A false edge joins two far places, and so makes a junction at each. An edge along a chain does not.
    const std::size_t degree =
        std::min(whole.adjacency()[edges[e].i].size(), whole.adjacency()[edges[e].j].size());
    const double unsupported_key = degree <= 2 && !has_loops ? 0 : static_cast<double>(degree);
    ranking.keys[e] = support > 0 ? -support : unsupported_key;
  }
  return ranking;
}

EdgeRanking missRanking(const ComponentData& data, const Workspace& whole, std::span<const double> weights,
                        const EdgeMask& edges, Rotations start) {
  constexpr int kRounds = 6;
  // Each round halves the weight of an edge whose statistic is this many medians.
  constexpr double kHalvingMedians = 4;
  Selection all{.kept = edges, .rotations = std::move(start), .weights = {weights.begin(), weights.end()}};
  EdgeRanking ranking{std::vector<double>(weights.size(), std::numeric_limits<double>::max())};
  std::vector<double> shares(weights.size(), 1);
  for (int round = 0; round < kRounds; ++round) {
    refit(data, whole, shares, all);
    std::vector<double> checked;
    for (EdgeIndex e = 0; e < shares.size(); ++e) {
      if (!edges[e]) continue;
      ranking.keys[e] = all.model.statistic(all.misses[e]);
      if (all.misses[e].loops > 0) checked.push_back(ranking.keys[e]);
    }
    if (checked.empty()) break;
    const double halving = kHalvingMedians * std::max(medianOf(std::move(checked)), 1e-6);
    for (EdgeIndex e = 0; e < shares.size(); ++e)
      shares[e] = std::max(1 / (1 + ranking.keys[e] / halving), 1e-6);
  }
  return ranking;
}

EdgeRanking residualRanking(const ComponentData& data, std::span<const Rotation> rotations) {
  return {residualAnglesRad(data.graph, rotations)};
}

}  // namespace rotascope::detail
