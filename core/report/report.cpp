#include "rotascope/report/report.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/diagnosis/solution_analysis.h"
#include "rotascope/graph/components.h"
#include "rotascope/graph/facts.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/deadline.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope {

void addFigures(const Scene& scene, Report& report, const std::stop_token& stop) {
  const Stopwatch watch;
  report.reference_error =
      referenceError(scene.graph, report.solution.world_from_camera, scene.reference_rotations);
  throwIfStopped(stop);
  if (const std::optional<SolvedPoses>& poses = report.solution.poses) {
    report.reference_position_error =
        positionError(withPositionEdges(scene, scene.graph), poses->positions, referencePositions(scene));
    // Where rounding errors rule out a proof, they spoil the inverse too.
    const bool is_minimum = report.solved && report.solution.ending == Ending::Converged &&
                            report.solution.certificate.doubt != Doubt::Rounding;
    if (is_minimum || report.solution.certificate.proof)
      report.pose_analysis = analyseSolvedPoses(poseGraphOf(scene, report.graph, report.settings.weights),
                                                report.solution, stop);
  }
  report.analysis = analyseSolution(report.graph, report.solution, stop);
  report.analysis_seconds = watch.seconds();
}

void addFindings(const Scene& scene, Report& report, const std::stop_token& stop) {
  const Stopwatch watch;
  const Solution& solution = report.solution;
  const std::optional<Doubt> doubt = solution.certificate.doubt;
  if (!report.solved && (doubt == Doubt::NotStationary || doubt == Doubt::NegativeEigenvalue))
    report.comparison = compareWithOptimum(scene, report.graph, report.settings.weights, solution, stop);
  report.diagnosis = diagnose(scene, report.graph, solution, report.analysis.value(), stop,
                              report.comparison ? &*report.comparison : nullptr);
  report.diagnosis_seconds = watch.seconds();
}

void explain(const Scene& scene, Depth depth, Report& report, const std::stop_token& stop) {
  const Solution& solution = report.solution;
  std::optional<double> seconds_left = report.settings.time_limit_seconds;
  // A solve that used all its time still gets its figures, where they are quick.
  constexpr double kLeastSeconds = 0.5;
  if (seconds_left) seconds_left = std::max(*seconds_left - solution.seconds, kLeastSeconds);
  const Deadline deadline(stop, seconds_left);
  try {
    if (!report.analysis) addFigures(scene, report, deadline.token());
    if (depth == Depth::Findings) addFindings(scene, report, deadline.token());
  } catch (const Cancelled&) {
    report.source.warnings.emplace_back(std::string(stop.stop_requested() ? "interrupted" : "out of time") +
                                        ": the figures or findings beside the verdict are left out");
  } catch (const std::bad_alloc&) {
    report.source.warnings.emplace_back(
        "out of memory: the figures or findings beside the verdict are left out");
  }
}

Survey survey(const CameraGraph& graph, Source source, const std::stop_token& stop) {
  const std::vector<Component> components = splitComponents(graph);
  if (components.empty()) throw std::invalid_argument("the graph has no edge");
  const WeakLinks links = findWeakLinks(graph);
  Survey result{.source = std::move(source),
                .graph = graph,
                .connectivity = measureConnectivity(components[0].graph, stop),
                .bridges = links.bridges.size(),
                .articulation_cameras = links.articulation_cameras.size()};
  for (const Component& component : components) result.component_sizes.push_back(component.cameras.size());
  return result;
}

}  // namespace rotascope
