#include "rotascope/io/model.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/quantile.h"

namespace rotascope {
namespace {

/// For each camera of the scene, the model's camera that has its rotation.
using CameraMatches = std::vector<std::optional<CameraIndex>>;

std::size_t countMatches(const CameraMatches& matches) {
  return matches.size() - std::ranges::count(matches, std::optional<CameraIndex>());
}

template <typename Value>
std::vector<Value> matchedValues(const std::vector<Value>& of_model, const CameraMatches& matches) {
  std::vector<Value> values(of_model.empty() ? 0 : matches.size());
  for (std::size_t camera = 0; camera < values.size(); ++camera) {
    if (const auto& match = matches[camera]) values[camera] = of_model[*match];
  }
  return values;
}

/// Gives the cameras that lack a value the model's.
template <typename Value>
void fillGaps(std::vector<Value>& values, std::vector<Value> from_model) {
  values.resize(std::max(values.size(), from_model.size()));
  for (std::size_t camera = 0; camera < from_model.size(); ++camera) {
    if (values[camera] == Value{}) values[camera] = std::move(from_model[camera]);
  }
}

/// "left/A.JPG" gives "a".
std::string bareName(std::string_view name) {
  name.remove_prefix(name.find_last_of("/\\") + 1);
  const std::size_t dot = name.rfind('.');
  const bool has_extension =
      dot != std::string_view::npos && dot + 1 < name.size() && !io::isDigit(name[dot + 1]);
  return io::lowercase(has_extension ? name.substr(0, dot) : name);
}

/// Matches the cameras whose keys are equal and occur once on each side.
CameraMatches matchByKey(const Scene& scene, const Scene& model, std::string (*key)(std::string_view)) {
  const auto index = [&](const Scene& cameras) {
    std::unordered_map<std::string, std::optional<CameraIndex>> by_key;
    for (CameraIndex camera = 0; camera < cameras.graph.cameraCount(); ++camera) {
      const auto [entry, is_new] = by_key.try_emplace(key(cameras.cameraLabel(camera)), camera);
      if (!is_new) entry->second.reset();
    }
    return by_key;
  };
  const auto of_model = index(model);
  CameraMatches matches(scene.graph.cameraCount());
  for (const auto& [name, camera] : index(scene)) {
    const auto found = of_model.find(name);
    if (camera && found != of_model.end()) matches[*camera] = found->second;
  }
  return matches;
}

/// The median angle between the edges and the model's rotations, or infinity where no edge has both.
double typicalMisfitRad(const Scene& scene, const PartialRotations& rotations) {
  constexpr std::size_t kEnoughEdges = 5000;
  std::vector<double> angles_rad;
  for (const Edge& edge : scene.graph.edges()) {
    const std::optional<Rotation>& world_from_i = rotations[edge.i];
    const std::optional<Rotation>& world_from_j = rotations[edge.j];
    if (!world_from_i || !world_from_j) continue;
    angles_rad.push_back(angleBetweenRad(*world_from_i * edge.i_from_j, *world_from_j));
    if (angles_rad.size() == kEnoughEdges) break;
  }
  return angles_rad.empty() ? std::numeric_limits<double>::infinity() : medianOf(std::move(angles_rad));
}

CameraMatches matchById(const Scene& scene, const Scene& model, std::vector<std::string>& warnings) {
  const auto shifted = [&](std::int64_t shift) {
    CameraMatches matches;
    for (const CameraId id : scene.graph.ids()) matches.push_back(model.graph.indexOf(id + shift));
    return matches;
  };
  const auto misfit_rad = [&](const CameraMatches& matches) {
    return typicalMisfitRad(scene, matchedValues(model.file_rotations, matches));
  };
  CameraMatches direct = shifted(0);
  // MATLAB and COLMAP count from 1, most others from 0. Both the ids and the edges must speak for a shift.
  for (const std::int64_t shift : {1, -1}) {
    CameraMatches other = shifted(shift);
    if (countMatches(other) <= countMatches(direct) || misfit_rad(other) >= misfit_rad(direct)) continue;
    warnings.push_back(std::string("Its ids are taken to be the graph's ") + (shift > 0 ? "plus" : "minus") +
                       " 1, since more cameras match and the edges fit better that way.");
    return other;
  }
  return direct;
}

CameraMatches matchByOrder(const Scene& scene, const Model& model) {
  const std::size_t count = scene.graph.cameraCount();
  if (model.cameras.graph.cameraCount() != count) {
    throw InputError(model.path, "its lines name no cameras, so there must be one for each of the graph's " +
                                     countText(count, "camera") + ", and there are " +
                                     std::to_string(model.cameras.graph.cameraCount()));
  }
  CameraMatches matches(count);
  std::iota(matches.begin(), matches.end(), CameraIndex{0});
  return matches;
}

CameraMatches matchCameras(const Scene& scene, const Model& model, std::vector<std::string>& warnings) {
  const Scene& cameras = model.cameras;
  const bool has_names = !cameras.camera_names.empty();
  const bool by_name = model.keys == CameraKeys::Names || (has_names && !scene.camera_names.empty());
  CameraMatches matches;
  if (has_names)
    matches = matchByKey(scene, cameras, [](std::string_view name) { return std::string(name); });
  if (countMatches(matches) == 0) {
    if (model.keys == CameraKeys::Order) {
      matches = matchByOrder(scene, model);
    } else if (by_name) {
      warnings.emplace_back("Names were matched without their folders, extensions and case.");
      matches = matchByKey(scene, cameras, bareName);
    } else {
      matches = matchById(scene, cameras, warnings);
    }
  }
  for (std::optional<CameraIndex>& match : matches) {
    if (match && !cameras.file_rotations[*match]) match.reset();
  }
  if (countMatches(matches) > 0) return matches;
  const auto first = [&](const Scene& of) {
    return by_name ? io::excerpt(of.cameraLabel(0)) : std::to_string(of.graph.ids()[0]);
  };
  throw InputError(model.path, std::string("none of its cameras is in the graph, by ") +
                                   (by_name ? "name" : "id") + ": its first is " + first(cameras) +
                                   " and the graph's is " + first(scene));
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

/// Turns the scene's positions and points from the frame of one set of rotations into that of another.
void changeFrame(Scene& scene, const PartialRotations& from, const PartialRotations& to) {
  Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
  for (std::size_t camera = 0; camera < from.size(); ++camera) {
    const std::optional<Rotation>& before = from[camera];
    const std::optional<Rotation>& after = to[camera];
    if (before && after) sum += toEigen(*after * before->inverse());
  }
  if (sum.isZero(0)) return;
  const Rotation turn = nearestRotation(sum);
  for (std::optional<Vector3>& position : scene.positions) {
    if (position) position = turn * *position;
  }
  for (ScenePoint& point : scene.points) point.position = turn * point.position;
}

}  // namespace

std::vector<std::string> attachModel(Scene& scene, const Model& model, ModelRole role) {
  std::vector<std::string> warnings = model.warnings;
  const CameraMatches matches = matchCameras(scene, model, warnings);
  PartialRotations rotations = matchedValues(model.cameras.file_rotations, matches);
  if (const std::vector<CameraIndex> missing = camerasWithout(rotations); !missing.empty()) {
    if (role == ModelRole::Solution)
      throw InputError(model.path, "there is " + describeMissing(scene, missing));
    warnings.push_back("There is " + describeMissing(scene, missing) + ".");
  }
  const PartialRotations& offered = model.cameras.file_rotations;
  const std::size_t unused = offered.size() - camerasWithout(offered).size() - countMatches(matches);
  if (unused > 0)
    warnings.push_back("Ignored " + countText(unused, "camera") + " that the graph does not have.");
  warnIfInverted(scene, rotations, warnings);

  if (model.keys != CameraKeys::Order) {
    fillGaps(scene.camera_names, matchedValues(model.cameras.camera_names, matches));
  }
  // A model's calibrations are refined, where a database's may be guesses.
  auto intrinsics = matchedValues(model.cameras.intrinsics, matches);
  fillGaps(intrinsics, std::move(scene.intrinsics));
  scene.intrinsics = std::move(intrinsics);

  if (role == ModelRole::Reference || scene.reference_rotations.empty()) {
    if (model.cameras.positions.empty()) {
      changeFrame(scene, scene.frameRotations(), rotations);
    } else {
      scene.positions = matchedValues(model.cameras.positions, matches);
      scene.points = model.cameras.points;
    }
  }
  // Only a model with images says how the cameras face.
  if (!model.cameras.intrinsics.empty()) scene.facing = model.cameras.facing;
  (role == ModelRole::Reference ? scene.reference_rotations : scene.file_rotations) = std::move(rotations);

  for (std::string& warning : warnings) warning.insert(0, model.cameras.title + ": ");
  return warnings;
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
