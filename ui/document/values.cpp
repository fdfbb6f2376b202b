#include "ui/document/values.h"

#include <algorithm>
#include <utility>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/graph/components.h"
#include "rotascope/graph/facts.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/support/quantile.h"

namespace rotascope::ui {
namespace {

std::shared_ptr<Bounds> emptyBounds(const CameraGraph& graph) {
  auto bounds = std::make_shared<Bounds>();
  bounds->component_of.resize(graph.cameraCount());
  bounds->fiedler_vector.resize(graph.cameraCount());
  return bounds;
}

void addComponent(Bounds& bounds, std::span<const CameraIndex> cameras, const Connectivity& connectivity) {
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    bounds.component_of[cameras[k]] = static_cast<std::uint32_t>(bounds.components.size());
    if (k < connectivity.fiedler_vector.size())
      bounds.fiedler_vector[cameras[k]] = connectivity.fiedler_vector[k];
  }
  if (bounds.components.empty()) bounds.of_largest = connectivity;
  bounds.components.push_back({alphaMaxRad(connectivity.fiedler, connectivity.max_degree),
                               alphaSharpRad(connectivity.normalized_fiedler), connectivity.fiedler_converged,
                               connectivity.normalized_fiedler_converged});
}

std::shared_ptr<const Frame> summarised(const CameraGraph& graph, Frame frame, bool at_optimum = false) {
  std::vector<double> kept;
  kept.reserve(frame.residuals_rad.size());
  for (EdgeIndex e = 0; e < frame.residuals_rad.size(); ++e) {
    const double residual = frame.residuals_rad[e];
    const ComponentBounds& bounds = frame.bounds->components[frame.bounds->component_of[graph.edges()[e].i]];
    frame.max_residual_rad = std::max(frame.max_residual_rad, residual);
    if (residual > bounds.alpha_max_rad && !std::ranges::binary_search(frame.rejected_edges, e))
      ++frame.beyond_alpha_max;
    if (!frame.check || !frame.check->isFlagged(e)) kept.push_back(residual);
  }
  if (!kept.empty()) frame.typical_residual_rad = quantile(std::move(kept), 0.95);
  // On the way to the optimum, or in a wrong minimum, a bound of some size tells that the rotations are off.
  constexpr double kTinyBoundRad = toRadians(1);
  frame.alpha_max_is_too_small =
      2 * frame.beyond_alpha_max > frame.residuals_rad.size() - frame.rejected_edges.size() &&
      (at_optimum || frame.bounds->components.front().alpha_max_rad < kTinyBoundRad);
  return std::make_shared<const Frame>(std::move(frame));
}

}  // namespace

bool isPoseGraph(const Scene& scene) {
  return scene.facing == Facing::PlusX && scene.has_measurements && !whyNoPoses(scene);
}

SolveSettings withPoses(SolveSettings settings, const Scene& scene, bool poses) {
  settings.poses = poses;
  settings.weights = poses && scene.file_weights_fault.empty() ? defaultPoseWeights(scene) : Weights::Unit;
  return settings;
}

std::shared_ptr<const Problem> makeProblem(Input input, const std::stop_token& stop) {
  const std::shared_ptr<Bounds> bounds = emptyBounds(input.graph());
  for (const Component& component : splitComponents(input.graph())) {
    addComponent(*bounds, component.cameras, measureConnectivity(component.graph, stop));
  }
  // A model that is shown alone has no edge, and counts as one component.
  if (bounds->components.empty()) bounds->components.emplace_back();
  std::vector<std::uint32_t> robots = robotsOf(input.graph());
  return std::make_shared<const Problem>(Problem{std::move(input), bounds, std::move(robots)});
}

std::shared_ptr<const Frame> makeFrame(const Problem& problem, Rotations world_from_camera,
                                       std::shared_ptr<const DataCheck> check) {
  std::vector<double> residuals = residualAnglesRad(problem.graph(), world_from_camera);
  return summarised(problem.graph(),
                    {std::move(world_from_camera), std::move(residuals), problem.bounds, std::move(check)});
}

std::shared_ptr<const Result> makeResult(const Problem& problem, Report report, const std::stop_token& stop) {
  Solution& solution = report.solution;
  const CameraGraph graph = solution.solvedGraph(problem.graph());
  const Rotations& rotations = solution.world_from_camera;
  addFigures(problem.scene(), report, stop);
  const Analysis& analysis = report.analysis.value();
  // The result outlives the analysis by far, and should not hold the factors' memory.
  solution.factors = {};
  const std::shared_ptr<Bounds> bounds = emptyBounds(graph);
  for (const ComponentAnalysis& component : analysis.components) {
    addComponent(*bounds, component.cameras, component.connectivity);
  }
  Frame frame{rotations, analysis.residuals_rad, bounds};
  if (solution.poses) frame.positions = solution.poses->positions;
  if (report.pose_analysis) frame.pose_analysis = std::make_shared<const PoseAnalysis>(*report.pose_analysis);
  if (solution.robust) frame.rejected_edges = solution.robust->rejected_edges;
  if (solution.consistency) {
    frame.check =
        makeDataCheck(problem.scene(), *solution.consistency, solution.robust ? &*solution.robust : nullptr);
  }
  const bool at_optimum = solution.certificate.status != Status::NotCertified;
  return std::make_shared<const Result>(
      Result{std::move(report), summarised(graph, std::move(frame), at_optimum)});
}

std::optional<ReferenceError> differenceFrom(const Baseline& baseline, const Problem& problem,
                                             const Frame& frame) {
  if (baseline.world_from_camera.size() != problem.base->graph.cameraCount()) return {};
  PartialRotations other;
  for (const CameraIndex camera : problem.base_cameras) other.push_back(baseline.world_from_camera[camera]);
  return referenceError(problem.graph(), frame.world_from_camera, other);
}

Spectrum resultSpectrum(const Problem& problem, const Result& result, const std::stop_token& stop) {
  if (const std::optional<SolvedPoses>& poses = result.solution.poses) {
    return poseSpectrum(solvedPoseGraph(poseGraphOf(problem.scene(), problem.graph(), problem.weights),
                                        result.solution.robust),
                        poses->refinement ? poses->refinement->start : result.solution.world_from_camera,
                        kEigenvalueCount, stop);
  }
  const Component largest = std::move(splitComponents(result.solution.solvedGraph(problem.graph())).front());
  Spectrum spectrum = certificateSpectrum(largest.graph, largest.gather(result.solution.world_from_camera),
                                          kEigenvalueCount, stop);
  std::vector<Vector3> whole(problem.graph().cameraCount());
  for (std::size_t k = 0; k < spectrum.critical_vector.size(); ++k) {
    whole[largest.cameras[k]] = spectrum.critical_vector[k];
  }
  spectrum.critical_vector = std::move(whole);
  return spectrum;
}

}  // namespace rotascope::ui
