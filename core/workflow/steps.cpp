#include "rotascope/workflow/steps.h"

#include <algorithm>
#include <new>
#include <utility>

#include "rotascope/graph/components.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope {
namespace {

void checkFileStart(const PartialRotations& given, Source& source) {
  const std::size_t missing = std::count(given.begin(), given.end(), std::nullopt);
  if (missing == given.size()) throw InputError(source.file, "there are no rotations to start from");
  if (missing == 0) return;
  source.warnings.push_back("no starting rotation for " + countText(missing, "camera") +
                            ": chained from the neighbours instead");
}

PoseGraph poseGraphFor(const Input& input, Report& report) {
  if (const std::optional<std::string> why = whyNoPoses(input.scene()))
    throw InputError(input.source.file, *why);
  return poseGraphOf(input.scene(), input.graph(), input.weights, &report.source.warnings);
}

/// Completes a report whose solution holds a certificate.
Report withDataChecked(const Input& input, Report report, const std::stop_token& stop) {
  report.solved = false;
  const Stopwatch watch;
  try {
    report.solution.consistency = checkConsistency(input.graph(), edgeEvidence(input.scene()), {}, stop);
  } catch (const Cancelled&) {
    report.source.warnings.emplace_back("interrupted: the data are not checked");
  } catch (const std::bad_alloc&) {
    report.source.warnings.emplace_back("out of memory: the data are not checked");
  }
  report.solution.check_seconds = watch.seconds();
  return report;
}

}  // namespace

Report solveInput(const Input& input, SolveSettings settings, Rotations start, const SolveWatchers& watchers,
                  const std::stop_token& stop) {
  Report report = reportOn(input, std::move(settings), {});
  if (report.settings.start == Start::Given && start.empty())
    checkFileStart(input.scene().file_rotations, report.source);
  SolveOptions options = solveOptions(input.scene(), report.settings);
  if (!start.empty()) {
    options.start = Start::Given;
    options.start_rotations = std::move(start);
  }
  options.on_data_checked = watchers.on_data_checked;
  report.solution = report.settings.poses
                        ? solvePoses(poseGraphFor(input, report), options, watchers.on_step, stop)
                        : solve(input.graph(), options, watchers.on_step, stop);
  return report;
}

Report judgeInput(const Input& input, Rotations world_from_camera, const std::stop_token& stop) {
  Report report = reportOn(input, {}, {std::move(world_from_camera)});
  Solution& solution = report.solution;
  const Stopwatch watch;
  solution.certificate = certify(input.graph(), solution.world_from_camera, stop);
  solution.seconds = watch.seconds();
  return withDataChecked(input, std::move(report), stop);
}

Report judgePoses(const Input& input, const Rotations& world_from_camera, Positions positions,
                  const std::stop_token& stop) {
  Report report = reportOn(input, {.poses = true}, {});
  const PoseGraph poses = poseGraphFor(input, report);
  if (positions.empty()) positions = positionsWith(input.scene(), world_from_camera);
  if (positions.empty())
    report.source.warnings.emplace_back(
        "Not every camera has a position, so the rotations are judged with the positions that fit them "
        "best.");
  report.solution = certifyPoses(poses, world_from_camera, positions, stop);
  return withDataChecked(input, std::move(report), stop);
}

Input withPoseWeights(const Input& input) {
  if (const std::optional<std::string> why = whyNoPoses(input.scene()))
    throw InputError(input.source.file, *why);
  return input.has_named_weights ? input
                                 : revised(input, input.base, input.edits, defaultPoseWeights(input.scene()));
}

void turnTo(const Scene& scene, Rotations world_from_camera, Solution& solution) {
  if (solution.poses) {
    const CameraGraph rigid = withPositionEdges(scene, scene.graph);
    for (const Component& component : splitComponents(rigid)) {
      const Rotation turn = world_from_camera[component.cameras[0]] *
                            solution.world_from_camera[component.cameras[0]].inverse();
      for (const CameraIndex camera : component.cameras)
        world_from_camera[camera] = (turn * solution.world_from_camera[camera]).normalized();
    }
    solution.poses->positions =
        carryPositions(rigid, solution.poses->positions, solution.world_from_camera, world_from_camera, {});
  }
  solution.world_from_camera = std::move(world_from_camera);
}

Report reportOn(const Input& input, SolveSettings settings, Solution solution) {
  settings.weights = input.weights;
  return {.source = input.source,
          .graph = input.graph(),
          .settings = std::move(settings),
          .solution = std::move(solution)};
}

}  // namespace rotascope
