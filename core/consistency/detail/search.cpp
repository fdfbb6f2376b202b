// The choice between starts: docs/consistency.md, "The search".

#include "rotascope/consistency/detail/search.h"

#include <algorithm>

#include "rotascope/consistency/detail/doubts.h"
#include "rotascope/consistency/detail/odometry.h"
#include "rotascope/consistency/detail/rankings.h"
#include "rotascope/consistency/detail/robust_cost.h"
#include "rotascope/consistency/detail/screening.h"
#include "rotascope/descent/starts.h"

namespace rotascope::detail {
namespace {

bool keepsAll(const Selection& selection) {
  return std::ranges::count(selection.kept, 0) == 0;
}

/// Whether the selection fits some edges only by bending its others. The rival shows that: it connects all
/// cameras without them, and they are then far off, by more than the selection's own noise could explain.
bool isBentAgainst(const ComponentData& data, const Selection& selection, const Selection& rival) {
  // Sound selections differ only by edges near the limit of the noise, and by such edges on both sides.
  constexpr double kFarOffRad = toRadians(45);
  constexpr double kLeastRatio = 3;
  double own_miss_rad = 0;
  double rival_miss_rad = 0;
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (selection.kept[e] && !rival.kept[e] && selection.model.rejects(rival.misses[e]))
      own_miss_rad = std::max(own_miss_rad, rival.misses[e].size);
    if (rival.kept[e] && !selection.kept[e])
      rival_miss_rad = std::max(rival_miss_rad, selection.misses[e].size);
  }
  return own_miss_rad > std::max(kFarOffRad, kLeastRatio * rival_miss_rad) &&
         commonParts(data, selection, rival).sizeOf(0) == data.graph.cameraCount();
}

class Search {
 public:
  Search(const ComponentData& data, const Workspace& whole, std::span<const Rotation> given, Purpose purpose)
      : data_(data), whole_(whole), given_(given), purpose_(purpose), weights_(data.weights) {}

  SearchResult run() {
    std::vector<Selection> candidates;
    if (data_.has_odometry) {
      Selection tree = treeSelection(data_, whole_, weights_, odometryRanking(data_));
      if (std::optional<Selection> inverted = selectionOfInvertedLoops(data_, whole_, tree))
        return {std::move(*inverted)};
      tree.lone = loneLoops(data_, tree);
      regrow(tree);
      candidates.push_back(bestOfTrajectory(std::move(tree)));
    } else {
      candidates = generalCandidates();
    }
    if (std::optional<Selection> all = cleanWhole(candidates)) candidates = {std::move(*all)};
    dropBent(candidates);
    return bestByRobustCost(std::move(candidates));
  }

 private:
  Selection grownFrom(const EdgeRanking& ranking) const {
    Selection selection = treeSelection(data_, whole_, weights_, ranking);
    grow(data_, whole_, selection);
    return selection;
  }

  void regrow(Selection& selection) const {
    refit(data_, whole_, {}, selection);
    grow(data_, whole_, selection);
  }

  /// Decides by the first selection whether the file's weights describe the noise better.
  bool adoptFileWeights(const Selection& first) {
    file_weights_fit_better_ = fileWeightsFitBetter(data_, whole_, first);
    if (file_weights_fit_better_) weights_ = data_.file_weights;
    return file_weights_fit_better_;
  }

  /// The odometry stands unless rejected loops agree with each other, as they would across a false step.
  Selection bestOfTrajectory(Selection trusting) {
    if (adoptFileWeights(trusting)) {
      trusting = treeSelection(data_, whole_, weights_, odometryRanking(data_));
      trusting.lone = loneLoops(data_, trusting);
      regrow(trusting);
    }
    if (!given_.empty()) {
      EdgeRanking ranking = residualRanking(data_, given_);
      ranking.trusts_odometry = true;
      Selection other = treeSelection(data_, whole_, trusting.weights, ranking);
      // Far along a trajectory the given rotations know what the drifting odometry does not.
      for (EdgeIndex e = 0; e < other.kept.size(); ++e) {
        other.kept[e] |= static_cast<char>(!trusting.model.rejects({ranking.keys[e], 2 / other.weights[e]}));
      }
      other.rotations.assign(given_.begin(), given_.end());
      other.lone = trusting.lone;
      regrow(other);
      if (scoreOf(data_, other) > scoreOf(data_, trusting) &&
          isBetter(data_, other, trusting, lossFor(trusting)))
        trusting = std::move(other);
    }
    const LoopRuns runs(data_, trusting);
    if (!disputeOdometry(runs, whole_, trusting) && !leavesOdometryUnproven(data_, trusting)) return trusting;

    // Lone false loops say nothing of the odometry, and would fill the factors.
    EdgeMask edges = runs.in_run;
    for (EdgeIndex e = 0; e < edges.size(); ++e) edges[e] |= trusting.kept[e];
    std::vector<EdgeRanking> rankings{shortLoopRanking(data_, whole_)};
    if (runs.runs > 0) rankings.push_back(missRanking(data_, whole_, weights_, edges, trusting.rotations));
    if (!given_.empty()) rankings.push_back(residualRanking(data_, given_));
    std::optional<Selection> best;
    for (const EdgeRanking& ranking : rankings) {
      Selection challenger = grownFrom(ranking);
      if (!outweighsOdometry(data_, challenger, trusting)) continue;
      if (!best || isBetter(data_, challenger, *best, lossFor(*best))) best = std::move(challenger);
    }
    return best ? std::move(*best) : std::move(trusting);
  }

  std::vector<Selection> generalCandidates() {
    std::vector<Selection> candidates;
    const auto add = [&](const EdgeRanking& ranking) {
      candidates.push_back(grownFrom(ranking));
      if (candidates.size() == 1 && adoptFileWeights(candidates[0])) candidates.push_back(grownFrom(ranking));
    };
    add(shortLoopRanking(data_, whole_));
    if (isDecisive(data_, whole_, candidates.back())) return candidates;
    // On a dense graph triangles have seen nearly all that a second start would. It may place a camera or two
    // better, which is worth the time only for solving, and only below this size.
    constexpr std::size_t kManyEdges = 200'000;
    if ((purpose_ == Purpose::Solving && weights_.size() < kManyEdges) || !isDense(data_.graph)) {
      add(missRanking(data_, whole_, weights_, EdgeMask(weights_.size(), 1), sweepStart(whole_)));
    }
    if (!data_.file_weights.empty()) add(fileWeightRanking(data_));
    if (!given_.empty()) add(residualRanking(data_, given_));
    return candidates;
  }

  /// Among few loops some close tightly by luck, and make the others look false. So all edges get a chance
  /// too.
  std::optional<Selection> cleanWhole(std::span<const Selection> candidates) const {
    if (!hasFewLoops(data_) || std::ranges::all_of(candidates, keepsAll)) return std::nullopt;
    // Odds of 20 to one against rejecting anything.
    constexpr double kLead = 3;
    Selection all{.kept = EdgeMask(weights_.size(), 1),
                  .rotations = sweepStart(whole_),
                  .weights = {weights_.begin(), weights_.end()}};
    refit(data_, whole_, {}, all);
    const double score = scoreOf(data_, all) + kLead;
    const auto beats = [&](const Selection& other) {
      return !keepsAll(other) && scoreOf(data_, other) > score;
    };
    if (anyFails(data_, all) || std::ranges::any_of(candidates, beats)) return std::nullopt;
    return all;
  }

  /// A bent selection fits more edges than the true one, so it would win by its cost.
  void dropBent(std::vector<Selection>& candidates) const {
    for (std::size_t k = candidates.size(); k-- > 0;) {
      const auto shows_bend = [&](const Selection& rival) {
        return isBentAgainst(data_, candidates[k], rival);
      };
      if (std::ranges::any_of(candidates, shows_bend)) candidates.erase(candidates.begin() + k);
    }
  }

  SearchResult bestByRobustCost(std::vector<Selection> candidates) const {
    // The likeliest candidate sets the scale at which all are compared.
    const Selection& likeliest =
        *std::ranges::max_element(candidates, {}, [&](const Selection& s) { return scoreOf(data_, s); });
    SearchResult result{.loss = lossForHeavyTails(data_, whole_, likeliest),
                        .file_weights_fit_better = file_weights_fit_better_};
    const GemanMcClure compared = result.loss.value_or(lossFor(likeliest));
    Selection* best = &candidates[0];
    for (Selection& candidate : candidates) {
      if (result.loss) {
        minimiseWithTurns(data_, whole_, *result.loss, candidate);
      } else {
        minimise(data_, whole_, std::nullopt, candidate);
      }
      if (&candidate != best && isBetter(data_, candidate, *best, compared)) best = &candidate;
    }
    for (const Selection& rival : candidates) {
      if (auto group = groupInDispute(data_, *best, rival)) result.disputed.push_back(std::move(*group));
    }
    result.selection = std::move(*best);
    return result;
  }

  const ComponentData& data_;
  const Workspace& whole_;
  std::span<const Rotation> given_;
  Purpose purpose_;
  std::span<const double> weights_;
  bool file_weights_fit_better_ = false;
};

}  // namespace

SearchResult searchForFalseEdges(const ComponentData& data, const Workspace& whole,
                                 std::span<const Rotation> given, Purpose purpose) {
  return Search(data, whole, given, purpose).run();
}

}  // namespace rotascope::detail
