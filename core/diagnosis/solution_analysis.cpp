#include "rotascope/diagnosis/solution_analysis.h"

#include "rotascope/consistency/data_check.h"
#include "rotascope/duality/residuals.h"

namespace rotascope {

Analysis analyseSolution(const CameraGraph& graph, const Solution& solution, const std::stop_token& stop) {
  const CameraGraph& solved = solution.solvedGraph(graph);
  const Rotations& rotations = solution.world_from_camera;
  const auto analysis_of = [&](const CameraGraph& edges) {
    // The rotations of whole poses are not at a minimum of their own cost, so its tests say nothing.
    if (solution.poses)
      return analyseWith(
          edges, rotations, {},
          {.factors = solution.factors, .wants_edge_test = false, .wants_min_eigenvalue = false}, stop);
    return analyseWith(edges, rotations, solution.certificate, {.factors = solution.factors}, stop);
  };
  if (!solution.robust || solution.robust->rejected_edges.empty()) return analysis_of(solved);

  EdgeMask remaining(graph.edgeCount(), 1);
  for (const EdgeIndex e : solution.robust->rejected_edges) {
    // At a fixed scale they keep enough weight to be part of the proof.
    if (solved.edges()[e].weight != detail::rejectedWeight(graph.edges()[e].weight))
      return analysis_of(solved);
    remaining[e] = 0;
  }
  Analysis analysis = analysis_of(subgraph(solved, remaining));
  const std::vector<EdgeIndex> whole_indices = edgesIn(remaining);
  for (ComponentAnalysis& component : analysis.components) {
    for (EdgeIndex& e : component.edges) e = whole_indices[e];
  }
  analysis.residuals_rad = residualAnglesRad(graph, rotations);
  analysis.max_residual_rad = std::ranges::max(analysis.residuals_rad);
  return analysis;
}

PoseAnalysis analyseSolvedPoses(const PoseGraph& poses, const Solution& solution,
                                const std::stop_token& stop) {
  // The inverse takes as much memory again as the factor.
  constexpr FactorLimits kLimits{.max_bytes = 1e9};
  const SolvedPoses& solved = solution.poses.value();
  const Rotations& rotations = solution.world_from_camera;
  std::vector<EdgeIndex> kept;
  PoseAnalysis analysis =
      analysePoses(solvedPoseGraph(poses, solution.robust, &kept), rotations, solved, stop, kLimits);
  std::vector<std::optional<double>> misses;
  // The others have placed the cameras of a rejected edge.
  for (const Edge& edge : poses.graph.edges())
    misses.emplace_back(norm(solved.positions[edge.j] - solved.positions[edge.i] -
                             rotations[edge.i] * poses.edges[misses.size()].translation));
  for (std::size_t k = 0; k < kept.size(); ++k) misses[kept[k]] = analysis.miss_lengths[k];
  misses.resize(poses.edges.size() - poses.position_only_edges);
  analysis.miss_lengths = std::move(misses);
  return analysis;
}

}  // namespace rotascope
