#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/poses/pose_graph.h"

namespace rotascope {

/// The direction in which a camera looks, in its own frame.
enum class Facing {
  /// Computer vision: x right, y down, z forward.
  PlusZ,
  /// Robotics: x forward, y left, z up.
  PlusX,
};

constexpr Vector3 forwardOf(Facing facing) {
  return facing == Facing::PlusZ ? Vector3{0, 0, 1} : Vector3{1, 0, 0};
}

struct ScenePoint {
  Vector3 position;
  std::array<std::uint8_t, 3> rgb{160, 160, 160};
};

/// A camera's calibration, in COLMAP's terms.
struct Intrinsics {
  /// Such as "PINHOLE" or "SIMPLE_RADIAL".
  std::string model;
  std::uint64_t width_px = 0;
  std::uint64_t height_px = 0;
  std::vector<double> parameters;

  friend bool operator==(const Intrinsics&, const Intrinsics&) = default;
};

struct SourceFile;

/// A file that was read, and that an output must not destroy.
struct InputFile {
  enum class Role { Graph, Merged, Beside, Reference, Start };

  /// Absolute.
  std::string path;
  Role role = Role::Graph;
  /// Of the graph's own file: the format in which it may be written anew.
  std::string format;
};

/// An edge whose rotation information is zero. Only whole poses have a use for it.
struct PositionEdge {
  CameraId i = 0;
  CameraId j = 0;
  /// The frame that the information is given in.
  Rotation i_from_j;
  Vector3 translation;
  Information information{};
};

/// A camera graph with all else that its file or generator knows. Each list is either empty or has one entry
/// for each camera, or for each edge, in the graph's order.
struct Scene {
  /// The file's name, or a description that says the scene is synthetic.
  std::string title;
  /// With unit weights.
  CameraGraph graph;
  Facing facing = Facing::PlusZ;
  /// Whether the file is a 2D pose graph, so that it is written back as one.
  bool planar = false;

  /// In UTF-8.
  std::vector<std::string> camera_names;
  std::vector<std::optional<Intrinsics>> intrinsics;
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
  /// Where the file's weights cannot be used, and file_weights is therefore empty: "FILE:LINE: cause".
  std::string file_weights_fault;
  /// For each edge, an index into `information_table`.
  std::vector<std::uint32_t> information_indices;
  /// Not one for each edge: most files repeat one matrix, and edges share it.
  std::vector<Information> information_table;

  /// Structure, in the frame of the positions.
  std::vector<ScenePoint> points;

  /// Not one for each edge: those that the user vouches for, ascending. See EdgeEvidence.
  std::vector<EdgeIndex> trusted_edges;

  /// For each edge that was estimated from matches, 1 / tr H⁻¹, where H is the Hessian of the matches' error
  /// in the rotation. Scaled to a median of 1.
  std::vector<double> precision_weights;
  /// For each camera, when it was there, on the file's own clock.
  std::vector<std::optional<double>> times_s;
  /// What the file holds beside the graph, which an export gives back. May be null.
  std::shared_ptr<const SourceFile> source;
  /// For each edge, its place among the source's records, or kNoRecord.
  std::vector<std::uint32_t> edge_records;
  static constexpr std::uint32_t kNoRecord = UINT32_MAX;

  /// False where only the pairs are known, as in a plan of what to match. Each edge then holds the identity,
  /// and the scene must not be solved. Only loadPairs() gives such a scene.
  bool has_measurements = true;

  /// False where a reference came without positions. `positions` and `points` are then the earlier ones,
  /// turned into its frame.
  bool reference_has_positions = true;
  /// For each camera, where there is a reference: see filePositions().
  PartialPositions positions_beside_reference;
  /// False where `file_rotations` have replaced those that the file's positions came with.
  bool file_positions_fit = true;
  /// Not one for each camera or edge.
  std::vector<InputFile> input_files;
  /// They are not edges of the graph, and may name cameras that it lacks.
  std::vector<PositionEdge> position_edges;

  /// The file's own camera centres, in the frame of `file_rotations`. Never a reference's.
  const PartialPositions& filePositions() const {
    return reference_rotations.empty() ? positions : positions_beside_reference;
  }

  /// The rotations whose frame the positions and points are in: the reference, or else the file's own.
  const PartialRotations& frameRotations() const {
    return reference_rotations.empty() ? file_rotations : reference_rotations;
  }

  /// The camera's name, or else its id.
  std::string cameraLabel(CameraIndex camera) const {
    const bool named = !camera_names.empty() && !camera_names[camera].empty();
    return named ? camera_names[camera] : std::to_string(graph.ids()[camera]);
  }
};

enum class Weights {
  Unit,
  /// Scene::file_weights.
  File,
  /// Scene::precision_weights.
  Precision,
};

/// "unit", "file" or "precision".
std::string_view nameOf(Weights weights);

/// The graph to solve. Where the file has no weights, or they cannot be used, asking for them throws
/// std::runtime_error with "FILE:LINE: cause".
CameraGraph weightedGraph(const Scene& scene, Weights weights);

}  // namespace rotascope
