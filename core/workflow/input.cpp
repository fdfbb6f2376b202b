#include "rotascope/workflow/input.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope {
namespace {

Input loadProjectInput(const std::string& file, const LoadOptions& options, Weights weights,
                       const std::stop_token& stop) {
  const Stopwatch watch;
  auto [project, warnings] = loadProject(file, stop);
  if (project.settings.robust || project.settings.weights != weights) {
    warnings.emplace_back(
        "the project was saved under other weights or in robust mode; only the options given here apply");
  }
  if (options.transposed) throw InputError(file, "a project cannot be transposed");
  if (!options.merge.empty() || options.quaternion_order || options.keep_focal_lengths) {
    throw InputError(file,
                     "a project is already read: it cannot be merged, nor take another order of quaternions "
                     "or other focal lengths");
  }
  Input input = inputFrom(std::move(project), weights, {file, "project", 0, std::move(warnings)});
  for (const auto& [path, role] :
       {std::pair(options.reference, ModelRole::Reference), {options.rotations, ModelRole::Start}}) {
    if (path.empty()) continue;
    std::ranges::move(attachModel(input.scene, loadModel(path, {}, {}, stop), role),
                      std::back_inserter(input.source.warnings));
  }
  input.source.load_seconds = watch.seconds();
  return input;
}

}  // namespace

Input inputFrom(LoadedScene loaded, Weights weights, std::string file, double load_seconds) {
  CameraGraph graph = weightedGraph(loaded.scene, weights);
  return {.scene = std::move(loaded.scene),
          .graph = std::move(graph),
          .weights = weights,
          .source = {std::move(file), std::move(loaded.format), load_seconds, std::move(loaded.warnings)},
          .convention = loaded.convention,
          .better_quaternion_order = loaded.better_quaternion_order};
}

Input inputFrom(Project project, Weights weights, Source source) {
  EditedScene edited = applyEdits(project.base, project.edits, weights);
  if (project.solution) {
    edited.scene.file_rotations.assign(project.solution->world_from_camera.begin(),
                                       project.solution->world_from_camera.end());
  }
  return {std::move(edited.scene),
          edited.graph,
          weights,
          std::move(source),
          std::make_shared<Scene>(std::move(project.base)),
          std::move(project.edits)};
}

Input loadInput(const std::string& file, Loader loader, const LoadOptions& options, Weights weights,
                const LoadProgress& progress, const std::stop_token& stop) {
  if (isProjectName(file)) {
    Input input = loadProjectInput(file, options, weights, stop);
    if (!input.scene.has_measurements && loader != loadPairs)
      throw InputError(file, "this project holds pairs but no rotations");
    return input;
  }
  const Stopwatch watch;
  LoadedScene loaded = loader(file, options, progress, stop);
  return inputFrom(std::move(loaded), weights, file, watch.seconds());
}

Input withEdit(const Input& input, const Edit& edit) {
  EditedScene part = applyEdits(input.scene, {&edit, 1});
  std::vector<double> weights;
  weights.reserve(part.base_edges.size());
  for (const EdgeIndex edge : part.base_edges) weights.push_back(input.graph.edges()[edge].weight);
  std::vector<Edit> edits = input.edits;
  edits.push_back(edits.empty() ? edit : inBaseIndices(edit, applyEdits(*input.unedited, edits)));
  return {std::move(part.scene),
          part.graph.withWeights(weights),
          input.weights,
          input.source,
          input.edits.empty() ? std::make_shared<Scene>(input.scene) : input.unedited,
          std::move(edits)};
}

Input solvedPart(Input input) {
  const std::vector<CameraIndex> unsolved = camerasOfUnsolvedComponents(input.scene);
  if (unsolved.empty()) return input;
  input.source.warnings.push_back("Only the components that have rotations are judged. That leaves out " +
                                  countText(unsolved.size(), "camera") + " of " +
                                  groupedText(input.graph.cameraCount()) + ".");
  return withEdit(input, DisableCameras{unsolved});
}

Project projectOf(const Input& input, const Report* report) {
  Project project{
      input.edits.empty() ? input.scene : *input.unedited, input.edits, {.weights = input.weights}};
  if (report == nullptr) return project;
  project.settings = report->settings;
  project.solution = report->solution;
  // A start that the caller gave is not in the project.
  if (project.settings.start == Start::Given && project.base.file_rotations.empty())
    project.settings.start = Start::Default;
  return project;
}

}  // namespace rotascope
