#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// The direction in which a camera looks, in its own frame.
enum class Facing {
  /// Computer vision: x right, y down, z forward.
  PlusZ,
  /// Robotics: x forward, y left, z up.
  PlusX,
};

struct ScenePoint {
  Vector3 position;
  std::array<std::uint8_t, 3> rgb{160, 160, 160};
};

/// A camera graph with all else that its file or generator knows. Each list is either empty or has one entry
/// for each camera, or for each edge, in the graph's order.
struct Scene {
  /// The file's name, or a description that says the scene is synthetic.
  std::string title;
  /// With unit weights.
  CameraGraph graph;
  Facing facing = Facing::PlusZ;

  std::vector<std::string> camera_names;
  /// The file's own world_from_camera: a start, or a solution to certify.
  PartialRotations file_rotations;
  /// Ground truth or a trusted model, as world_from_camera.
  PartialRotations reference_rotations;
  /// Camera centres, in the frame of the reference rotations, or of the file's own where there are none.
  std::vector<std::optional<Vector3>> positions;

  /// For each edge, camera j's position in camera i's frame.
  std::vector<Vector3> translations;
  /// False where only the directions of the translations are known.
  bool translations_have_scale = true;
  /// For each edge, the weight that the file implies.
  std::vector<double> file_weights;

  /// Structure, in the frame of the positions.
  std::vector<ScenePoint> points;

  /// The camera's name, or else its id.
  std::string cameraLabel(CameraIndex camera) const {
    const bool named = !camera_names.empty() && !camera_names[camera].empty();
    return named ? camera_names[camera] : std::to_string(graph.ids()[camera]);
  }
};

}  // namespace rotascope
