#include "rotascope/diagnosis/comparison.h"

#include <algorithm>
#include <numeric>

#include "rotascope/descent/descent.h"
#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/poses/pose_descent.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/support/indices.h"

namespace rotascope {
namespace {

double sumOf(std::span<const double> terms) {
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

/// One cost, edge by edge, at the given result and at its optimum.
struct Terms {
  std::vector<double> given;
  std::vector<double> best;

  /// `floor` stands in for the noise of data that have none.
  double distanceOverNoise(double floor) const {
    return std::sqrt(std::max(sumOf(given) - sumOf(best), 0.0) / std::max(sumOf(best), floor));
  }

  /// On the whole, and at every camera: one that is far off must not hide among thousands.
  bool areWithinNoise(const CameraGraph& graph, double floor, double limit) const {
    const double most_at_one_camera = 4 * limit;
    const double mean = std::max(sumOf(best), floor) / static_cast<double>(best.size());
    std::vector<double> room(graph.cameraCount());
    for (std::size_t e = 0; const Edge& edge : graph.edges()) {
      const double spare =
          most_at_one_camera * most_at_one_camera * std::max(mean, best[e]) - (given[e] - best[e]);
      room[edge.i] += spare;
      room[edge.j] += spare;
      ++e;
    }
    return distanceOverNoise(floor) <= limit && std::ranges::min(room) >= 0;
  }

  /// The fewest that hold half the excess.
  std::vector<EdgeIndex> strainedEdges() const {
    std::vector<EdgeIndex> edges =
        indicesSortedBy(given.size(), [&](EdgeIndex e) { return best[e] - given[e]; });
    std::size_t count = 0;
    for (double left = (sumOf(given) - sumOf(best)) / 2; left > 0 && count < edges.size(); ++count)
      left -= given[edges[count]] - best[edges[count]];
    edges.resize(count);
    return edges;
  }
};

/// Rotations are poses whose translations have no weight.
PoseGraph withoutTranslations(const CameraGraph& graph) {
  return {graph, std::vector(graph.edgeCount(), PoseEdge{.translation_weight = 0}), {Information{}}};
}

double costAfterDescent(const PoseGraph& poses, bool of_poses, const Rotations& start,
                        const std::stop_token& stop) {
  const detail::Interrupt interrupt(stop);
  double cost = 0;
  for (const Component& component : splitComponents(poses.graph)) {
    detail::PoseProblem problem(poses, component, {}, interrupt);
    Rotations own = component.gather(start);
    detail::turnFirstToIdentity(own);
    if (of_poses) {
      detail::PosePoint point = problem.fitted(std::move(own));
      detail::descendPoses(problem, point, {.share_of_tolerance = 1e-3});
      cost += point.cost;
    } else {
      detail::RotationPoint point(component.graph, std::move(own));
      detail::descend(problem.workspace(), point, {.share_of_tolerance = 1e-3});
      cost += point.cost;
    }
  }
  return cost;
}

/// With no positions, compares the rotations.
std::optional<Comparison> compare(const PoseGraph& poses, const Rotations& rotations,
                                  const Positions& positions, double limit, const std::stop_token& stop) {
  const bool of_poses = !positions.empty();
  const Solution best =
      of_poses ? detail::trialSolvePoses(poses, stop) : detail::trialSolve(poses.graph, rotations, stop);
  if (best.certificate.status != Status::Certified) return std::nullopt;
  const double tolerance = best.certificate.tolerance;
  const Positions nowhere(rotations.size());
  Terms terms{edgeCosts(poses, rotations, of_poses ? positions : nowhere),
              edgeCosts(poses, best.world_from_camera, best.poses ? best.poses->positions : nowhere)};
  Comparison comparison{
      .of_poses = of_poses,
      .cost = sumOf(terms.given),
      .optimum = best.certificate.cost,
      .turns = referenceError(poses.graph, rotations,
                              {best.world_from_camera.begin(), best.world_from_camera.end()})
                   .value()};
  if (best.poses) {
    const Positions& optimal = best.poses->positions;
    comparison.moves = positionError(poses.graph, positions, {optimal.begin(), optimal.end()});
    Terms chi2s{edgeChi2s(poses, rotations, positions), edgeChi2s(poses, best.world_from_camera, optimal)};
    comparison.chi2 = sumOf(chi2s.given);
    comparison.optimum_chi2 = sumOf(chi2s.best);
    // The proven optimum itself, and not its refinement.
    const Rotations& proven = best.poses->refinement.value().start;
    terms.best = edgeCosts(poses, proven, certifyPoses(poses, proven, {}, stop).poses.value().positions);
    if (chi2s.distanceOverNoise(tolerance) < terms.distanceOverNoise(tolerance)) terms = std::move(chi2s);
  }
  comparison.distance_over_noise = terms.distanceOverNoise(tolerance);
  // Far more than a descent leaves, and far less than minima differ by.
  constexpr double kTolerancesOfOneMinimum = 100;
  if (costAfterDescent(poses, of_poses, rotations, stop) >
      comparison.optimum + kTolerancesOfOneMinimum * tolerance) {
    comparison.standing = Standing::WrongMinimum;
  } else if (!terms.areWithinNoise(poses.graph, tolerance, limit)) {
    comparison.standing = Standing::NotConverged;
  }
  if (comparison.standing != Standing::WithinNoise) comparison.strained_edges = terms.strainedEdges();
  return comparison;
}

/// Those that came with the judged rotations, if every camera has one.
Positions givenPositions(const Scene& scene, const Solution& given) {
  if (given.poses) return given.poses->positions;
  if (whyNoPoses(scene) || !scene.file_weights_fault.empty()) return {};
  const auto is_tilted = [](const Rotation& rotation) { return rotation.x != 0 || rotation.y != 0; };
  if (scene.planar && std::ranges::any_of(given.world_from_camera, is_tilted)) return {};
  return positionsWith(scene, given.world_from_camera);
}

}  // namespace

std::optional<Comparison> compareWithOptimum(const Scene& scene, const CameraGraph& graph, Weights weights,
                                             const Solution& given, const std::stop_token& stop) {
  if (graph.edgeCount() > detail::kMaxEdgesForComparison) return std::nullopt;
  std::vector<std::pair<PoseGraph, Positions>> problems;
  if (Positions positions = givenPositions(scene, given); !positions.empty()) {
    const Weights own = given.poses ? weights : defaultPoseWeights(scene);
    problems.emplace_back(poseGraphOf(scene, own == weights ? graph : weightedGraph(scene, own), own),
                          std::move(positions));
  }
  if (!given.poses) problems.emplace_back(withoutTranslations(graph), Positions());
  // The other program may have done without the false edges.
  std::vector<std::optional<RobustResult>> cleanings(1);
  if (given.consistency && !given.consistency->suspect_edges.empty()) {
    RobustResult cleaning;
    for (const SuspectEdge& suspect : given.consistency->suspect_edges)
      cleaning.rejected_edges.push_back(suspect.edge);
    std::ranges::sort(cleaning.rejected_edges);
    cleanings.insert(cleanings.begin(), std::move(cleaning));
  }
  std::optional<Comparison> first;
  for (const auto& [poses, positions] : problems) {
    for (const std::optional<RobustResult>& cleaning : cleanings) {
      std::vector<EdgeIndex> kept;
      const PoseGraph solved = solvedPoseGraph(poses, cleaning, &kept);
      std::optional<Comparison> comparison =
          kept.empty() ? std::nullopt
                       : compare(solved, given.world_from_camera, positions, detail::noiseLimit(scene), stop);
      if (!comparison) continue;
      comparison->without_suspects = cleaning.has_value();
      if (comparison->standing == Standing::WithinNoise) return comparison;
      for (EdgeIndex& e : comparison->strained_edges) e = kept[e];
      std::erase_if(comparison->strained_edges, [&](EdgeIndex e) { return e >= graph.edgeCount(); });
      if (!first) first = std::move(comparison);
    }
  }
  return first;
}

std::string_view nameOf(Standing standing) {
  return standing == Standing::WithinNoise    ? "within_noise"
         : standing == Standing::NotConverged ? "not_converged"
                                              : "wrong_minimum";
}

}  // namespace rotascope
