#include "rotascope/diagnosis/diagnosis.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/diagnosis/data_findings.h"
#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/duality/angle_bounds.h"
#include "rotascope/graph/components.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"

namespace rotascope {

namespace {

/// Where most residuals exceed the bound that is expected, removing a few edges will not make the theorem
/// hold. Only a small graph, in which one edge can spoil all others, is tried even then.
bool worthTrying(const Analysis& analysis, double bound_rad) {
  if (analysis.withinTheoremBound()) return false;
  const std::size_t edges = analysis.residuals_rad.size();
  const std::size_t above = std::ranges::count_if(
      analysis.residuals_rad, [&](double residual_rad) { return residual_rad > bound_rad; });
  return edges <= 2000 || (edges <= detail::kMaxEdgesForTrialSolves && 3 * above <= edges);
}

/// Calls solve(observer, stop), and stops it after a few seconds of work.
Solution withBoundedEffort(double work_per_rank, const std::stop_token& stop, const auto& solve) {
  // A step of the rotations passes over each edge once for each rank.
  constexpr double kMostEdgePasses = 5e7;
  std::stop_source enough;
  const std::stop_callback forward(stop, [&] { enough.request_stop(); });
  const Observer count_work = [&, passes = 0.0](const Iterate& step) mutable {
    passes += work_per_rank * step.rank();
    if (passes > kMostEdgePasses) enough.request_stop();
  };
  Solution trial = solve(count_work, enough.get_token());
  throwIfStopped(stop);
  return trial;
}

}  // namespace

Solution detail::trialSolve(const CameraGraph& graph, Rotations start, const std::stop_token& stop) {
  return withBoundedEffort(
      static_cast<double>(graph.edgeCount()), stop,
      [&](const Observer& observer, const std::stop_token& enough) {
        return solve(graph, {.start = Start::Given, .start_rotations = std::move(start), .check_data = false},
                     observer, enough);
      });
}

Solution detail::trialSolvePoses(const PoseGraph& poses, const std::stop_token& stop) {
  // A step on the staircase is far dearer than one of the descent, which large graphs must be able to finish.
  const double work = std::min(10.0 * static_cast<double>(poses.edges.size()), 1e5);
  return withBoundedEffort(work, stop, [&](const Observer& observer, const std::stop_token& enough) {
    return solvePoses(poses, {.check_data = false, .refine = true}, observer, enough);
  });
}

bool detail::Evidence::tryWithout(const Edit& removal, Finding& finding) const {
  const auto* edges = std::get_if<DisableEdges>(&removal);
  // After the edit a robust solve would choose other weights, so a trial under these would mislead.
  if (solution.robust || solution.poses) return false;
  if (!worthTrying(analysis, finding.alpha_max_after_rad.value_or(analysis.components[0].alpha_max_rad)))
    return false;

  Scene bare{.graph = scene.graph};
  for (const Edge& edge : graph.edges()) bare.file_weights.push_back(edge.weight);
  const EditedScene edited = applyEdits(bare, {removal}, Weights::File);
  Rotations start;
  for (const CameraIndex camera : edited.base_cameras) start.push_back(solution.world_from_camera[camera]);
  const Solution trial = trialSolve(edited.graph(), std::move(start), stop);
  if (trial.certificate.status != Status::Certified) return false;
  const Analysis after =
      analyseWith(edited.graph(), trial.world_from_camera, trial.certificate,
                  {.factors = trial.factors, .wants_edge_test = false, .wants_min_eigenvalue = false}, stop);
  if (after.components.size() > analysis.components.size()) {
    finding.detail +=
        " Disabling would split the graph into " + countText(after.components.size(), "component") + ".";
    return false;
  }
  if (after.components.size() > 1 || !isConverged(after)) return false;
  finding.alpha_max_after_rad = after.components[0].alpha_max_rad;
  finding.makes_theorem_hold = after.withinTheoremBound();
  const std::size_t removed =
      edges != nullptr ? edges->edges.size() : std::get<DisableCameras>(removal).cameras.size();
  finding.detail +=
      std::string(removed == 1 ? " Without it" : " Without them") + ", α_max is " +
      degreesText(after.components[0].alpha_max_rad) + " and the largest residual " +
      degreesText(after.max_residual_rad) +
      (after.withinTheoremBound() ? ", so the theorem holds." : ", so the theorem still fails.");
  return true;
}

Diagnosis diagnose(const Scene& scene, const CameraGraph& graph, const Solution& solution,
                   const Analysis& analysis, const std::stop_token& stop, const Comparison* comparison) {
  if (analysis.components.empty()) throw std::invalid_argument("a graph without edges has no diagnosis");
  const detail::Evidence evidence{scene, solution.solvedGraph(graph), solution, analysis, stop, comparison};
  Diagnosis diagnosis;
  detail::judgeSituation(evidence, diagnosis);
  if (solution.consistency) {
    for (Finding& finding :
         dataFindings(scene, *solution.consistency, solution.robust ? &*solution.robust : nullptr)) {
      if (finding.kind == FindingKind::Outliers && std::holds_alternative<Edit>(finding.remedies[0].action))
        evidence.tryWithout(DisableEdges{finding.edges}, finding);
      diagnosis.findings.push_back(std::move(finding));
    }
  }
  if (auto triangles = detail::findInconsistentTriangles(evidence))
    diagnosis.findings.push_back(std::move(*triangles));
  if (auto above = solution.poses ? std::nullopt : detail::findEdgesAboveBound(evidence))
    diagnosis.findings.push_back(std::move(*above));
  detail::addGraphFindings({scene, evidence.graph, analysis.components, &evidence, stop}, diagnosis.findings);
  std::ranges::stable_sort(diagnosis.findings, {}, [](const Finding& finding) {
    if (finding.kind <= FindingKind::CamerasInDoubt)
      return std::tuple(false, Severity::Problem, false, finding.kind);
    // It answers the question that was asked.
    if (finding.kind == FindingKind::NearOptimum)
      return std::tuple(true, Severity::Problem, false, finding.kind);
    return std::tuple(true, finding.severity, !finding.makes_theorem_hold, finding.kind);
  });
  return diagnosis;
}

std::vector<Finding> diagnoseGraph(const Scene& scene, const CameraGraph& graph,
                                   const Connectivity& of_largest, const std::stop_token& stop) {
  std::vector<ComponentAnalysis> components;
  for (Component& component : splitComponents(graph)) {
    components.push_back({.cameras = std::move(component.cameras), .edges = std::move(component.edges)});
  }
  if (components.empty() || components[0].cameras.size() != of_largest.fiedler_vector.size())
    throw std::invalid_argument("the connectivity is not that of the graph's largest component");
  components[0].connectivity = of_largest;
  components[0].alpha_max_rad = alphaMaxRad(of_largest.fiedler, of_largest.max_degree);
  std::vector<Finding> findings;
  detail::addGraphFindings({scene, graph, components, nullptr, stop}, findings);
  std::ranges::stable_sort(findings, {},
                           [](const Finding& finding) { return std::pair(finding.severity, finding.kind); });
  return findings;
}

std::string_view nameOf(Situation situation) {
  switch (situation) {
    case Situation::ProvenByTheorem:
      return "proven_by_theorem";
    case Situation::CautiousBound:
      return "cautious_bound";
    case Situation::Outliers:
      return "outliers";
    case Situation::Reweighted:
      return "reweighted";
    case Situation::LocalMinimum:
      return "local_minimum";
    case Situation::Saddle:
      return "saddle";
    case Situation::DualityGap:
      return "duality_gap";
    case Situation::NotStationary:
      return "not_stationary";
    case Situation::Undecided:
      return "undecided";
    case Situation::ProvenPoses:
      return "proven_poses";
  }
  return {};
}

std::string_view nameOf(FindingKind kind) {
  switch (kind) {
    case FindingKind::InvertedEdges:
      return "inverted_edges";
    case FindingKind::Outliers:
      return "outliers";
    case FindingKind::RejectedEdges:
      return "rejected_edges";
    case FindingKind::CamerasInDoubt:
      return "cameras_in_doubt";
    case FindingKind::LowerCost:
      return "lower_cost";
    case FindingKind::FileWeights:
      return "file_weights";
    case FindingKind::InconsistentTriangles:
      return "inconsistent_triangles";
    case FindingKind::EdgesAboveBound:
      return "edges_above_bound";
    case FindingKind::WeakCameras:
      return "weak_cameras";
    case FindingKind::Bottleneck:
      return "bottleneck";
    case FindingKind::PairsToMeasure:
      return "pairs_to_measure";
    case FindingKind::Bridges:
      return "bridges";
    case FindingKind::ArticulationCameras:
      return "articulation_cameras";
    case FindingKind::Components:
      return "components";
    case FindingKind::NearOptimum:
      return "near_optimum";
  }
  return {};
}

std::string_view nameOf(Severity severity) {
  switch (severity) {
    case Severity::Problem:
      return "problem";
    case Severity::Caution:
      return "caution";
    case Severity::Note:
      return "note";
  }
  return {};
}

}  // namespace rotascope
