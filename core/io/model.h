#pragma once

#include <filesystem>
#include <stop_token>
#include <string>
#include <vector>

#include "rotascope/io/load.h"

namespace rotascope {

/// How a file says which camera is which.
enum class CameraKeys {
  /// By ids, and perhaps by names too.
  Ids,
  /// By names alone. The ids were assigned on reading.
  Names,
  /// By the order of its lines alone.
  Order,
};

/// Cameras with rotations, and perhaps with names, positions, calibrations and points.
struct Model {
  std::filesystem::path path;
  /// The name of the format that was read.
  std::string format;
  /// Without edges. The rotations are its `file_rotations`.
  Scene cameras;
  CameraKeys keys = CameraKeys::Ids;
  std::vector<std::string> warnings;
  /// Whether it is a COLMAP model that says where its images see their points. They are not kept.
  bool has_observations = false;
};

/// Reads the rotations of a file, or of a COLMAP model's folder. Of the options, only `format` and `limits`
/// apply. Throws InputError and Cancelled.
Model loadModel(const std::filesystem::path& path, const LoadOptions& options = {},
                const LoadProgress& progress = {}, const std::stop_token& stop = {});

/// Whether the file is a model and no graph: it has cameras and not one edge. Reads no further than the first
/// edge, and never from a pipe. False for a file that is not understood. Throws Cancelled.
bool holdsOnlyCameras(const std::filesystem::path& path, const std::stop_token& stop = {});

enum class ModelRole {
  /// Becomes Scene::reference_rotations.
  Reference,
  /// Becomes Scene::file_rotations.
  Start,
  /// The same, and every camera must get a rotation.
  Solution,
};

/// Gives the scene's cameras the model's rotations, matched by name where both have names, else by time, else
/// by id. A reference loses a constant turn between its body frame and the graph's. The model's names,
/// calibrations, positions and points come along, except that a start or solution does not displace a
/// reference's positions and points, and the file's own stay in Scene::filePositions(). Returns warnings, the
/// model's own among them. Throws InputError, leaving the scene as it was, if the model does not fit it.
std::vector<std::string> attachModel(Scene& scene, const Model& model, ModelRole role);

/// Replaces the file's own poses. Each list has an entry for each camera, but `positions` may be empty. The
/// old ones then stay, turned into the new frame, and no longer count as fitting the rotations.
void setFileRotations(Scene& scene, PartialRotations world_from_camera, PartialPositions positions,
                      std::vector<ScenePoint> points);

/// Where Scene::file_rotations cover only some components, as GLOMAP's and COLMAP's do, the cameras of the
/// others. Disable them to judge the rest.
std::vector<CameraIndex> camerasOfUnsolvedComponents(const Scene& scene);

/// Scene::file_rotations, to be certified. Throws InputError, blaming `source`, if a camera has none.
Rotations completeFileRotations(const Scene& scene, const std::filesystem::path& source);

}  // namespace rotascope
