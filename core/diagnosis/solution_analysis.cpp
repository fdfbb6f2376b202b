#include "rotascope/diagnosis/solution_analysis.h"

#include "rotascope/consistency/data_check.h"
#include "rotascope/duality/residuals.h"

namespace rotascope {

Analysis analyseSolution(const CameraGraph& graph, const Solution& solution, const std::stop_token& stop) {
  const CameraGraph& solved = solution.solvedGraph(graph);
  const Rotations& rotations = solution.world_from_camera;
  const auto analysis_of = [&](const CameraGraph& edges) {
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

}  // namespace rotascope
