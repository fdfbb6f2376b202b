#include "rotascope/workflow/input.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "rotascope/io/pairs.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope {
namespace {

Input loadProjectInput(const std::string& file, const LoadOptions& options, Weights weights,
                       const std::stop_token& stop) {
  const Stopwatch watch;
  auto [project, warnings] = loadProject(file, stop);
  if (project.settings.robust || (project.settings.weights != weights && !project.settings.poses)) {
    warnings.emplace_back(
        "the project was saved under other weights or in robust mode; only the options given here apply");
  }
  if (options.transposed) throw InputError(file, "a project cannot be transposed");
  if (!options.merge.empty() || options.quaternion_order || options.keep_focal_lengths) {
    throw InputError(file,
                     "a project is already read: it cannot be merged, nor take another order of quaternions "
                     "or other focal lengths");
  }
  Input input =
      inputFrom(std::move(project), weights, {file, std::string(kProjectFormat), 0, std::move(warnings)});
  for (const auto& [path, role] :
       {std::pair(options.reference, ModelRole::Reference), {options.rotations, ModelRole::Start}}) {
    if (!path.empty()) input = withModel(input, loadModel(path, {}, {}, stop), role);
  }
  input.source.load_seconds = watch.seconds();
  return input;
}

LoadedScene loadFor(Purpose purpose, const std::string& file, const LoadOptions& options,
                    const LoadProgress& progress, const std::stop_token& stop) {
  if (purpose == Purpose::Solving) return loadScene(file, options, progress, stop);
  try {
    if (purpose != Purpose::Converting) return loadPairs(file, options, progress, stop);
  } catch (const InputError&) {
    if (purpose != Purpose::Showing || !holdsOnlyCameras(file, stop)) throw;
  }
  return loadForConversion(file, options, progress, stop);
}

/// Values for the cameras of the edited scene, as values for those of its base.
template <typename Value>
std::vector<std::optional<Value>> forBaseCameras(const EditedScene& edited,
                                                 const std::vector<Value>& values) {
  std::vector<std::optional<Value>> of_base(values.empty() ? 0 : edited.cameras_from_base.size());
  for (std::size_t camera = 0; camera < values.size(); ++camera)
    of_base[edited.base_cameras[camera]] = values[camera];
  return of_base;
}

}  // namespace

Input inputFrom(Scene scene, std::vector<Edit> edits) {
  Source source{.file = scene.title};
  return {applyEdits(std::make_shared<const Scene>(std::move(scene)), std::move(edits)), std::move(source)};
}

Input inputFrom(LoadedScene loaded, Weights weights, std::string file, double load_seconds) {
  return {withoutEdits(std::make_shared<const Scene>(std::move(loaded.scene)), weights),
          {std::move(file), std::move(loaded.format), load_seconds, std::move(loaded.warnings)},
          {loaded.convention, loaded.better_quaternion_order, loaded.guessed_focal_lengths}};
}

Input inputFrom(Project project, Weights weights, Source source) {
  if (project.solution) {
    const EditedScene solved = applyEdits(project.base, project.edits);
    setFileRotations(project.base, forBaseCameras(solved, project.solution->world_from_camera),
                     forBaseCameras(solved, project.solution->poses.value_or(SolvedPoses()).positions), {});
  }
  return {
      applyEdits(std::make_shared<const Scene>(std::move(project.base)), std::move(project.edits), weights),
      std::move(source)};
}

Input loadInput(const std::string& file, Purpose purpose, const LoadOptions& options, Weights weights,
                const LoadProgress& progress, const std::stop_token& stop) {
  if (isProjectName(file)) {
    Input input = loadProjectInput(file, options, weights, stop);
    if (!input.scene().has_measurements && (purpose == Purpose::Solving || purpose == Purpose::Converting))
      throw InputError(file, "this project holds pairs but no rotations");
    return input;
  }
  const Stopwatch watch;
  LoadedScene loaded = loadFor(purpose, file, options, progress, stop);
  return inputFrom(std::move(loaded), weights, file, watch.seconds());
}

Input revised(const Input& input, std::shared_ptr<const Scene> base, std::vector<Edit> edits,
              Weights weights) {
  return {applyEdits(std::move(base), std::move(edits), weights), input.source, input.hints,
          input.has_named_weights};
}

Input withEdit(const Input& input, const Edit& edit) {
  std::vector<Edit> edits = input.edits;
  edits.push_back(inBaseIndices(edit, input));
  return revised(input, input.base, std::move(edits), input.weights);
}

Input withModel(const Input& input, const Model& model, ModelRole role) {
  auto base = std::make_shared<Scene>(*input.base);
  // A solution need only cover the cameras that the edits have left.
  std::vector<std::string> warnings =
      attachModel(*base, model, role == ModelRole::Solution ? ModelRole::Start : role);
  Input attached = revised(input, std::move(base), input.edits, input.weights);
  std::ranges::move(warnings, std::back_inserter(attached.source.warnings));
  return role == ModelRole::Solution ? solvedPart(std::move(attached)) : attached;
}

Input solvedPart(Input input) {
  const std::vector<CameraIndex> unsolved = camerasOfUnsolvedComponents(input.scene());
  if (unsolved.empty()) return input;
  input.source.warnings.push_back("Only the components that have rotations are judged. That leaves out " +
                                  countText(unsolved.size(), "camera") + " of " +
                                  groupedText(input.graph().cameraCount()) + ".");
  return withEdit(input, DisableCameras{unsolved});
}

Project projectOf(const Input& input, const Report* report) {
  Project project{*input.base, input.edits, {.weights = input.weights}};
  if (report == nullptr) return project;
  project.settings = report->settings;
  project.solution = report->solution;
  // A start that the caller gave is not in the project.
  if (project.settings.start == Start::Given && project.base.file_rotations.empty())
    project.settings.start = Start::Default;
  return project;
}

}  // namespace rotascope
