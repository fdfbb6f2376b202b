// From a spanning tree to all the edges that agree with it: docs/consistency.md, "The search".

#include "rotascope/consistency/detail/growth.h"

#include <algorithm>
#include <array>

#include "rotascope/consistency/detail/votes.h"
#include "rotascope/support/indices.h"

namespace rotascope::detail {
namespace {

Rotations chainedAlong(const CameraGraph& graph, const Adjacency& adjacency, const EdgeMask& kept) {
  const std::span<const Edge> edges = graph.edges();
  Rotations rotations(graph.cameraCount());
  std::vector<char> placed(rotations.size());
  std::vector<CameraIndex> queue{0};
  placed[0] = 1;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const CameraIndex from = queue[next];
    for (const auto [to, e] : adjacency[from]) {
      if (!kept[e] || std::exchange(placed[to], 1) != 0) continue;
      rotations[to] = (rotations[from] * measuredFrom(edges[e], from)).normalized();
      queue.push_back(to);
    }
  }
  return rotations;
}

class Growth {
 public:
  Growth(const ComponentData& data, const Workspace& whole, Selection& selection)
      : data_(data), whole_(whole), selection_(selection), times_dropped_(selection.kept.size()) {}

  void run(bool fits_odometry_weight) {
    // Far more than growth needs: each round admits half of what is left.
    constexpr int kMaxRounds = 60;
    constexpr int kMaxTurns = 8;
    // On a large graph a few edges at the limit go in and out for ever, and move nothing.
    const bool dense = isDense(data_.graph);
    const std::size_t negligible =
        selection_.kept.size() / (dense && selection_.kept.size() > 5000 ? 500 : 4000);
    int turns = 0;
    for (int round = 0; round < kMaxRounds; ++round) {
      const std::vector<double> shares = tailShares(data_, selection_);
      const std::vector<EdgeIndex> admitted = edgesToAdmit();
      const std::size_t dropped = dropFailing();
      for (const EdgeIndex e : admitted) selection_.kept[e] = 1;
      const bool reweighted = fits_odometry_weight && fitOdometryWeight(shares);
      if (admitted.size() + dropped <= negligible && !reweighted) {
        if (turns++ < kMaxTurns && turnByVotes()) {
          refit(data_, whole_, {}, selection_);
          continue;
        }
        if (admitted.size() + dropped > 0) refit(data_, whole_, shares, selection_);
        return;
      }
      refit(data_, whole_, shares, selection_);
    }
  }

 private:
  /// Those that fit beyond doubt, those that are too well checked to do harm, and the better half of the
  /// rest. The others wait until the admitted ones have sharpened the test.
  std::vector<EdgeIndex> edgesToAdmit() const {
    constexpr double kSureOdds = 1000;
    constexpr double kHarmlessVariance = 2;
    constexpr int kMostDrops = 3;
    const double sure_ratio = kSureOdds * selection_.model.falseShare() / (1 - selection_.model.falseShare());
    std::vector<EdgeIndex> admitted;
    std::vector<std::pair<double, EdgeIndex>> waiting;
    for (EdgeIndex e = 0; e < times_dropped_.size(); ++e) {
      if (selection_.kept[e] || times_dropped_[e] >= kMostDrops || selection_.fails(e)) continue;
      const double ratio = selection_.likelihoodRatio(e);
      if (ratio > sure_ratio || selection_.misses[e].variance * selection_.weights[e] < kHarmlessVariance) {
        admitted.push_back(e);
      } else {
        waiting.emplace_back(-ratio, e);
      }
    }
    std::ranges::sort(waiting);
    const std::size_t half = (admitted.size() + waiting.size() + 1) / 2;
    for (std::size_t k = 0; admitted.size() < half; ++k) admitted.push_back(waiting[k].second);
    return admitted;
  }

  /// Edges in series fail together. Only as many go as can without splitting the graph, the worst first.
  std::size_t dropFailing() {
    std::vector<EdgeIndex> failing;
    for (EdgeIndex e = 0; e < times_dropped_.size(); ++e) {
      if (selection_.kept[e] && !isProtected(data_, selection_, e) && selection_.fails(e))
        failing.push_back(e);
    }
    if (failing.empty()) return 0;
    for (const EdgeIndex e : failing) selection_.kept[e] = 0;
    std::ranges::stable_sort(failing, {},
                             [&](EdgeIndex e) { return selection_.model.statistic(selection_.misses[e]); });
    const std::size_t needed = connect(data_.graph, failing, selection_.kept);
    for (const EdgeIndex e : failing) times_dropped_[e] += selection_.kept[e] ? 0 : 1;
    return failing.size() - needed;
  }

  /// Odometry and loop closures come from different sensors. One step of Helmert's variance component
  /// estimation; returns whether their ratio was clearly off.
  bool fitOdometryWeight(std::span<const double> shares) {
    constexpr double kLeastLoops = 3;
    constexpr double kLargestStep = 10;
    constexpr int kMostSteps = 8;
    std::array<double, 2> squares{};
    std::array<double, 2> loops{};
    for (EdgeIndex e = 0; e < shares.size(); ++e) {
      const Miss& miss = selection_.misses[e];
      if (!selection_.kept[e] || miss.loops == 1) continue;  // left out of the last fit
      const std::size_t odometry = data_.roles[e] == EdgeRole::Odometry ? 1 : 0;
      squares[odometry] += shares[e] * selection_.weights[e] * std::pow(miss.loops * miss.size, 2);
      loops[odometry] += miss.loops;
    }
    const double fewest = std::min(loops[0], loops[1]);
    if (fewest < kLeastLoops || odometry_steps_ == kMostSteps) return false;
    const double ratio = (squares[0] / loops[0]) / (squares[1] / loops[1]);
    // Two standard errors of the log of such a ratio, and a margin for heavy tails.
    const double clear = 0.2 + 2 * std::sqrt(2 / (data_.rotation_space.dimension * fewest));
    if (!std::isnormal(ratio) || std::abs(std::log(ratio)) < clear) return false;
    ++odometry_steps_;
    for (EdgeIndex e = 0; e < shares.size(); ++e) {
      if (data_.roles[e] == EdgeRole::Odometry)
        selection_.weights[e] *= std::clamp(ratio, 1 / kLargestStep, kLargestStep);
    }
    return true;
  }

  bool turnByVotes() {
    EdgeMask rigid = selection_.kept;
    for (EdgeIndex e = 0; e < rigid.size(); ++e) {
      if (selection_.bridges[e] && !isProtected(data_, selection_, e)) rigid[e] = 0;
    }
    if (joinByVotes(data_, rigid, selection_)) return true;
    // Under heavy tails the groups turn later, at the finer scale of the robust cost.
    if (selection_.model.isHeavyTailed() && isDense(data_.graph)) return false;
    return turnGroups(data_, whole_, selection_.model.typicalMiss(), selection_);
  }

  const ComponentData& data_;
  const Workspace& whole_;
  Selection& selection_;
  std::vector<std::uint8_t> times_dropped_;
  int odometry_steps_ = 0;
};

}  // namespace

Selection treeSelection(const ComponentData& data, const Workspace& whole, std::span<const double> weights,
                        const EdgeRanking& ranking) {
  const std::size_t count = data.graph.edgeCount();
  Selection selection{.kept = EdgeMask(count),
                      .weights = {weights.begin(), weights.end()},
                      .trusts_odometry = ranking.trusts_odometry};
  for (EdgeIndex e = 0; e < count; ++e)
    selection.kept[e] = static_cast<char>(isProtected(data, selection, e));
  connect(data.graph, indicesSortedBy(count, [&](EdgeIndex e) { return ranking.keys[e]; }), selection.kept);
  selection.rotations = chainedAlong(data.graph, whole.adjacency(), selection.kept);
  refit(data, whole, {}, selection);

  EdgeMask rigid = selection.kept;
  for (EdgeIndex e = 0; e < count; ++e) {
    if (ranking.keys[e] >= ranking.first_guess && !isProtected(data, selection, e)) rigid[e] = 0;
  }
  if (joinByVotes(data, rigid, selection)) refit(data, whole, {}, selection);
  return selection;
}

void grow(const ComponentData& data, const Workspace& whole, Selection& selection,
          bool fits_odometry_weight) {
  Growth(data, whole, selection).run(fits_odometry_weight && selection.trusts_odometry);
}

}  // namespace rotascope::detail
