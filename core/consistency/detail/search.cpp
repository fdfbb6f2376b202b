// The choice between starts: docs/consistency.md, "The search".

#include "rotascope/consistency/detail/search.h"

#include <algorithm>

#include "rotascope/consistency/detail/doubts.h"
#include "rotascope/consistency/detail/odometry.h"
#include "rotascope/consistency/detail/rankings.h"
#include "rotascope/consistency/detail/votes.h"
#include "rotascope/descent/starts.h"
#include "rotascope/duality/residuals.h"

namespace rotascope::detail {
namespace {

/// With fewer loops than this, a few false edges can pass for noise, and a few true ones for the only true
/// ones.
constexpr std::size_t kFewLoops = 100;

bool keepsAll(const Selection& selection) {
  return std::ranges::count(selection.kept, 0) == 0;
}

bool anyFails(const ComponentData& data, const Selection& selection) {
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (selection.kept[e] && data.roles[e] != EdgeRole::Trusted && selection.fails(e)) return true;
  }
  return false;
}

/// Many false edges can pass for noise, but most still miss by over 90°. A few can hide behind any miss that
/// matters. These angles only decide whether to search further.
bool couldHideFalseEdges(const ComponentData& data, const Selection& selection) {
  const bool few_loops = data.graph.edgeCount() < data.graph.cameraCount() + kFewLoops;
  const double hiding_rad = toRadians(few_loops ? 10 : 90);
  for (EdgeIndex e = 0; e < selection.kept.size(); ++e) {
    if (selection.kept[e] && selection.misses[e].size > hiding_rad) return true;
  }
  return false;
}

/// Whether the selection rejects so few edges, so plainly, that no other start could do better.
bool isDecisive(const ComponentData& data, const Workspace& whole, const Selection& selection) {
  constexpr double kMostRejectedShare = 0.01;
  return std::ranges::count(selection.kept, 0) <=
             kMostRejectedShare * static_cast<double>(selection.kept.size()) &&
         !couldHideFalseEdges(data, selection) &&
         selection.bridges == bridgesAmong(whole.adjacency(), EdgeMask(selection.kept.size(), 1));
}

class Search {
 public:
  Search(const ComponentData& data, Workspace& whole, std::span<const Rotation> given)
      : data_(data), whole_(whole), given_(given), weights_(data.weights) {}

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
      if (scoreOf(data_, other) > scoreOf(data_, trusting) && isBetter(other, trusting, lossFor(trusting)))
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
      if (!best || isBetter(challenger, *best, lossFor(*best))) best = std::move(challenger);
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
    // On a large dense graph a second start takes seconds, and triangles have seen all that it would.
    constexpr std::size_t kManyEdges = 200'000;
    if (weights_.size() < kManyEdges || !ComponentData::isDense(data_.graph)) {
      add(missRanking(data_, whole_, weights_, EdgeMask(weights_.size(), 1), sweepStart(whole_)));
    }
    if (!data_.file_weights.empty()) add(fileWeightRanking(data_));
    if (!given_.empty()) add(residualRanking(data_, given_));
    return candidates;
  }

  /// Among few loops some close tightly by luck, and make the others look false. So all edges get a chance
  /// too.
  std::optional<Selection> cleanWhole(std::span<const Selection> candidates) const {
    if (data_.graph.edgeCount() >= whole_.cameraCount() + kFewLoops ||
        std::ranges::all_of(candidates, keepsAll))
      return std::nullopt;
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

  /// A loss that is nearly quadratic on true edges and level on false ones.
  static GemanMcClure lossFor(const Selection& selection) { return {3 * selection.model.typicalMiss()}; }

  /// Whether the candidate's robust cost is lower. Where the two turn whole parts differently, only the edges
  /// between those parts count, so that small differences all over a large graph cannot drown them.
  bool isBetter(const Selection& candidate, const Selection& best, const GemanMcClure& loss) const {
    // Edges in series cost the same whichever is rejected. Then the earlier start, which knows more, stands.
    constexpr double kLeastGain = 0.25;
    CameraGroups parts = commonParts(data_, candidate, best);
    const bool in_one_part = parts.sizeOf(0) == whole_.cameraCount();
    double gain = 0;
    for (EdgeIndex e = 0; const Edge& edge : data_.graph.edges()) {
      const auto loss_in = [&](const Selection& selection) {
        return loss.lossAt(std::sqrt(data_.weights[e]) *
                           residualRotation(edge, selection.rotations).angleRad());
      };
      if (in_one_part || parts.rootOf(edge.i) != parts.rootOf(edge.j)) {
        gain += (in_one_part ? 1 : data_.credibilityOf(e)) * (loss_in(best) - loss_in(candidate));
      }
      ++e;
    }
    return gain > (in_one_part ? 0 : kLeastGain);
  }

  /// Minimises the loss on the kept edges, under the graph's own weights.
  void minimise(const std::optional<GemanMcClure>& loss, Selection& selection) const {
    const CameraGraph graph = subgraph(data_.graph, selection.kept, data_.weights);
    Workspace kept(graph, whole_.limits(), whole_.interrupt());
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

  /// Under heavy tails the best rotations follow the closest edges, and the loss has many minima.
  void minimiseWithTurns(const GemanMcClure& loss, Selection& selection) const {
    constexpr int kMaxTurns = 6;
    minimise(GemanMcClure{2 * loss.scale_rad}, selection);
    minimise(loss, selection);
    for (int turn = 0; turn < kMaxTurns && turnGroups(data_, whole_, loss.scale_rad, selection); ++turn) {
      minimise(loss, selection);
      for (EdgeIndex e = 0; const Edge& edge : data_.graph.edges()) {
        Miss& miss = selection.misses[e];
        if (miss.loops > 0.5) {
          miss.size = residualRotation(edge, selection.rotations).angleRad() / miss.loops;
          selection.kept[e] = static_cast<char>(isProtected(data_, selection, e) || !selection.fails(e));
        }
        ++e;
      }
      reconnect(data_, selection);
      selection.bridges = bridgesAmong(whole_.adjacency(), selection.kept);
    }
  }

  /// Empty where least squares suits the kept edges.
  std::optional<GemanMcClure> lossForHeavyTails(const Selection& likeliest) const {
    // With fewer edges the loss would fit a spanning tree and forget the rest. Along odometry it would punish
    // the loops alone, since a miss spreads over many residuals there.
    constexpr std::size_t kLeastEdgesOfCamera = 3;
    constexpr int kRounds = 3;
    if (data_.has_odometry ||
        std::ranges::count(likeliest.kept, 1) < std::ptrdiff_t(kLeastEdgesOfCamera * whole_.cameraCount()))
      return std::nullopt;
    MissModel model = likeliest.model;
    if (likeliest.weights != data_.weights) {
      // The file's weights may explain a tail that the graph's own leave heavy.
      Selection own = refitUnder(data_, whole_, data_.weights, likeliest);
      for (int round = 0; round < kRounds; ++round) refit(data_, whole_, tailShares(data_, own), own);
      model = own.model;
    }
    if (!model.isHeavyTailed()) return std::nullopt;
    // The loss seeks the mode of each camera's votes. A small scale has less bias but more local minima, so
    // it shrinks with their number as a kernel's bandwidth does. At ten votes it is the median miss.
    constexpr double kScaleOverSigma = 2.3;
    const double votes = 2.0 * std::ranges::count(likeliest.kept, 1) / whole_.cameraCount();
    return GemanMcClure{kScaleOverSigma * model.scale() *
                        std::pow(votes, -1.0 / (data_.rotation_space.dimension + 4))};
  }

  SearchResult bestByRobustCost(std::vector<Selection> candidates) const {
    // The likeliest candidate sets the scale at which all are compared.
    const Selection& likeliest =
        *std::ranges::max_element(candidates, {}, [&](const Selection& s) { return scoreOf(data_, s); });
    SearchResult result{.loss = lossForHeavyTails(likeliest),
                        .file_weights_fit_better = file_weights_fit_better_};
    const GemanMcClure compared = result.loss.value_or(lossFor(likeliest));
    Selection* best = &candidates[0];
    for (Selection& candidate : candidates) {
      if (result.loss) {
        minimiseWithTurns(*result.loss, candidate);
      } else {
        minimise(std::nullopt, candidate);
      }
      if (&candidate != best && isBetter(candidate, *best, compared)) best = &candidate;
    }
    for (const Selection& rival : candidates) {
      if (auto group = groupInDispute(data_, *best, rival)) result.disputed.push_back(std::move(*group));
    }
    result.selection = std::move(*best);
    return result;
  }

  const ComponentData& data_;
  Workspace& whole_;
  std::span<const Rotation> given_;
  std::span<const double> weights_;
  bool file_weights_fit_better_ = false;
};

}  // namespace

Selection selectAll(const ComponentData& data, Workspace& whole, std::span<const double> redundancies,
                    Rotations optimum) {
  Selection all{
      .kept = EdgeMask(data.weights.size(), 1), .rotations = std::move(optimum), .weights = data.weights};
  measureMisses(data, whole, redundancies, whole.graph().edges()[0].weight / data.weights[0], all);
  return all;
}

bool isPlainlyClean(const ComponentData& data, const Selection& all) {
  return !anyFails(data, all) && !couldHideFalseEdges(data, all);
}

std::optional<SearchResult> withoutFewFalseEdges(const ComponentData& data, const Workspace& whole,
                                                 Selection all) {
  if (couldHideFalseEdges(data, all)) return std::nullopt;
  all.trusts_odometry = data.has_odometry;
  grow(data, whole, all);
  if (!isDecisive(data, whole, all)) return std::nullopt;
  const bool file_weights_fit_better = fileWeightsFitBetter(data, whole, all);
  return SearchResult{.selection = std::move(all), .file_weights_fit_better = file_weights_fit_better};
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

SearchResult searchForFalseEdges(const ComponentData& data, Workspace& whole,
                                 std::span<const Rotation> given) {
  return Search(data, whole, given).run();
}

}  // namespace rotascope::detail
