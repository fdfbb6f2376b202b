#include "rotascope/io/model.h"

#include <algorithm>
#include <set>
#include <utility>

#include "rotascope/geometry/eigen.h"
#include "rotascope/graph/components.h"
#include "rotascope/io/detail/body_frame.h"
#include "rotascope/io/detail/matching.h"
#include "rotascope/scene/wording.h"

namespace rotascope {
namespace {

using io::matchedValues;
using io::typicalMisfitRad;

/// Gives the cameras that lack a value the model's.
template <typename Value>
void fillGaps(std::vector<Value>& values, std::vector<Value> from_model) {
  values.resize(std::max(values.size(), from_model.size()));
  for (std::size_t camera = 0; camera < from_model.size(); ++camera) {
    if (values[camera] == Value{}) values[camera] = std::move(from_model[camera]);
  }
}

void warnIfInverted(const Scene& scene, const PartialRotations& rotations,
                    std::vector<std::string>& warnings) {
  PartialRotations inverted = rotations;
  for (std::optional<Rotation>& rotation : inverted) {
    if (rotation) rotation = rotation->inverse();
  }
  const double as_read_rad = typicalMisfitRad(scene, rotations);
  const double inverted_rad = typicalMisfitRad(scene, inverted);
  if (as_read_rad < toRadians(1) || as_read_rad <= 5 * inverted_rad) return;
  warnings.push_back("Its rotations look inverted: they miss a typical edge by " + degreesText(as_read_rad) +
                     ", and their inverses by " + degreesText(inverted_rad) + ".");
}

std::vector<CameraIndex> camerasWithout(const PartialRotations& rotations) {
  std::vector<CameraIndex> cameras;
  for (CameraIndex camera = 0; camera < rotations.size(); ++camera) {
    if (!rotations[camera]) cameras.push_back(camera);
  }
  return cameras;
}

std::string describeMissing(const Scene& scene, std::span<const CameraIndex> missing) {
  return "no rotation for " + countText(missing.size(), "camera") +
         " of the graph: " + camerasText(scene, missing);
}

/// The turn from the frame of one set of rotations into that of another.
Rotation turnBetween(const PartialRotations& from, const PartialRotations& to) {
  Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
  for (std::size_t camera = 0; camera < from.size(); ++camera) {
    const std::optional<Rotation>& before = from[camera];
    const std::optional<Rotation>& after = to[camera];
    if (before && after) sum += toEigen(*after * before->inverse());
  }
  return sum.isZero(0) ? Rotation() : nearestRotation(sum);
}

void turnPositions(const Rotation& turn, PartialPositions& positions) {
  for (std::optional<Vector3>& position : positions) {
    if (position) position = turn * *position;
  }
}

/// Makes these the scene's positions and points, or without any turns the old ones into the new frame.
void takePlaces(Scene& scene, const PartialRotations& new_frame, PartialPositions positions,
                std::vector<ScenePoint> points) {
  if (!positions.empty()) {
    scene.positions = std::move(positions);
    scene.points = std::move(points);
    return;
  }
  const Rotation turn = turnBetween(scene.frameRotations(), new_frame);
  turnPositions(turn, scene.positions);
  for (ScenePoint& point : scene.points) point.position = turn * point.position;
}

void setReference(Scene& scene, PartialRotations rotations, PartialPositions positions,
                  std::vector<ScenePoint> points) {
  if (scene.reference_rotations.empty()) scene.positions_beside_reference = scene.positions;
  scene.reference_has_positions = !positions.empty();
  takePlaces(scene, rotations, std::move(positions), std::move(points));
  scene.reference_rotations = std::move(rotations);
}

}  // namespace

void setFileRotations(Scene& scene, PartialRotations world_from_camera, PartialPositions positions,
                      std::vector<ScenePoint> points) {
  scene.file_positions_fit = !positions.empty();
  if (scene.reference_rotations.empty()) {
    takePlaces(scene, world_from_camera, std::move(positions), std::move(points));
  } else if (positions.empty()) {
    turnPositions(turnBetween(scene.file_rotations, world_from_camera), scene.positions_beside_reference);
  } else {
    scene.positions_beside_reference = std::move(positions);
  }
  scene.file_rotations = std::move(world_from_camera);
}

std::vector<std::string> attachModel(Scene& scene, const Model& model, ModelRole role) {
  std::vector<std::string> warnings = model.warnings;
  const io::CameraMatches matches = io::matchCameras(scene, model, warnings);
  PartialRotations rotations = matchedValues(model.cameras.file_rotations, matches);
  if (const std::vector<CameraIndex> missing = camerasWithout(rotations); !missing.empty()) {
    if (role == ModelRole::Solution)
      throw InputError(model.path, "there is " + describeMissing(scene, missing));
    warnings.push_back("There is " + describeMissing(scene, missing) + ".");
  }
  const PartialRotations& offered = model.cameras.file_rotations;
  std::set<std::optional<CameraIndex>> used(matches.begin(), matches.end());
  used.erase(std::nullopt);
  const std::size_t unused = offered.size() - camerasWithout(offered).size() - used.size();
  if (unused > 0)
    warnings.push_back("Ignored " + countText(unused, "camera") + " that the graph does not have.");
  warnIfInverted(scene, rotations, warnings);
  // Rotations that are to be judged or started from stay as they are.
  if (const std::optional<io::BodyFrameTurn> found = io::findBodyFrameTurn(scene.graph, rotations)) {
    warnings.push_back(found->message() + (role == ModelRole::Reference ? " The turn was taken out." : ""));
    for (std::optional<Rotation>& rotation : rotations) {
      if (rotation && role == ModelRole::Reference) rotation = *rotation * found->model_from_graph;
    }
  }
  if (role != ModelRole::Reference && !io::timesAreIds(model.cameras))
    fillGaps(scene.times_s, matchedValues(model.cameras.times_s, matches));

  if (model.keys != CameraKeys::Order) {
    fillGaps(scene.camera_names, matchedValues(model.cameras.camera_names, matches));
  }
  // A model's calibrations are refined, where a database's may be guesses.
  auto intrinsics = matchedValues(model.cameras.intrinsics, matches);
  fillGaps(intrinsics, std::move(scene.intrinsics));
  scene.intrinsics = std::move(intrinsics);

  // Only a model with images says how the cameras face.
  if (!model.cameras.intrinsics.empty()) scene.facing = model.cameras.facing;
  const bool is_reference = role == ModelRole::Reference;
  (is_reference ? setReference : setFileRotations)(
      scene, std::move(rotations), matchedValues(model.cameras.positions, matches), model.cameras.points);
  for (const InputFile& file : model.cameras.input_files)
    scene.input_files.push_back(
        {file.path, is_reference ? InputFile::Role::Reference : InputFile::Role::Start});

  for (std::string& warning : warnings) warning.insert(0, model.cameras.title + ": ");
  return warnings;
}

std::vector<CameraIndex> camerasOfUnsolvedComponents(const Scene& scene) {
  std::vector<CameraIndex> cameras;
  if (scene.file_rotations.empty()) return cameras;
  for (const Component& component : splitComponents(scene.graph)) {
    if (std::ranges::none_of(component.cameras,
                             [&](CameraIndex camera) { return scene.file_rotations[camera].has_value(); }))
      cameras.insert(cameras.end(), component.cameras.begin(), component.cameras.end());
  }
  if (cameras.size() == scene.graph.cameraCount()) cameras.clear();
  std::ranges::sort(cameras);
  return cameras;
}

Rotations completeFileRotations(const Scene& scene, const std::filesystem::path& source) {
  if (scene.file_rotations.empty()) throw InputError(source, "the file holds no rotations of cameras");
  Rotations rotations;
  for (const std::optional<Rotation>& rotation : scene.file_rotations) {
    if (!rotation)
      throw InputError(source, "there is " + describeMissing(scene, camerasWithout(scene.file_rotations)));
    rotations.push_back(*rotation);
  }
  return rotations;
}

}  // namespace rotascope
