#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "rotascope/scene/settings.h"

namespace rotascope {

// What-if edits. They name cameras and edges by their indices in the base scene, which never changes, so
// undoing an edit is applying the list without it. Added edges are numbered on from the base scene's last.

struct DisableEdges {
  std::vector<EdgeIndex> edges;
  friend bool operator==(const DisableEdges&, const DisableEdges&) = default;
};

struct DisableCameras {
  std::vector<CameraIndex> cameras;
  friend bool operator==(const DisableCameras&, const DisableCameras&) = default;
};

/// Keeps only what is connected to this camera.
struct KeepComponent {
  CameraIndex camera = 0;
  friend bool operator==(const KeepComponent&, const KeepComponent&) = default;
};

/// Keeps the k-core: the largest part in which every camera has at least k edges.
struct KeepCore {
  std::uint32_t k = 2;
  friend bool operator==(const KeepCore&, const KeepCore&) = default;
};

/// Holds under unit weights and under the file's alike.
struct SetWeight {
  std::vector<EdgeIndex> edges;
  double weight = 1;
  friend bool operator==(const SetWeight&, const SetWeight&) = default;
};

/// Turns each measurement by the angle, about a random axis.
struct CorruptEdges {
  std::vector<EdgeIndex> edges;
  double angle_rad = 0;
  std::uint64_t seed = 1;
  friend bool operator==(const CorruptEdges&, const CorruptEdges&) = default;
};

struct CameraPair {
  CameraIndex i = 0;
  CameraIndex j = 0;
  friend bool operator==(const CameraPair&, const CameraPair&) = default;
};

/// Simulates new measurements from the reference rotations, with the paper's noise.
struct AddEdges {
  std::vector<CameraPair> pairs;
  double noise_rad = 0;
  std::uint64_t seed = 1;
  double weight = 1;
  friend bool operator==(const AddEdges&, const AddEdges&) = default;
};

/// Marks edges as beyond suspicion, or takes that back: see Scene::trusted_edges.
struct TrustEdges {
  std::vector<EdgeIndex> edges;
  bool trusted = true;
  friend bool operator==(const TrustEdges&, const TrustEdges&) = default;
};

/// Exchanges each edge's two cameras, so that its rotation and translation count the other way round.
struct InvertEdges {
  std::vector<EdgeIndex> edges;
  friend bool operator==(const InvertEdges&, const InvertEdges&) = default;
};

/// Project files store an edit's place in this list: add new kinds at the end.
using Edit = std::variant<DisableEdges, DisableCameras, KeepComponent, KeepCore, SetWeight, CorruptEdges,
                          AddEdges, TrustEdges, InvertEdges>;

/// A scene and its edits, with what they lead to. A camera that they leave with no edge is removed too,
/// unless the scene has none.
struct EditedScene {
  static constexpr std::uint32_t kRemoved = std::numeric_limits<std::uint32_t>::max();

  const Scene& scene() const { return *after_edits; }
  /// The graph to solve: the scene's, with the chosen weights and the edited ones.
  const CameraGraph& graph() const { return weighted; }

  std::shared_ptr<const Scene> base;
  std::vector<Edit> edits;
  Weights weights = Weights::Unit;
  /// `base` itself where nothing has changed.
  std::shared_ptr<const Scene> after_edits;
  CameraGraph weighted;
  /// For each camera and edge of scene(), its index in the base scene. Both ascend.
  std::vector<CameraIndex> base_cameras;
  std::vector<EdgeIndex> base_edges;
  /// For each camera and edge of the base scene, added edges included, its index in scene() or kRemoved.
  std::vector<CameraIndex> cameras_from_base;
  std::vector<EdgeIndex> edges_from_base;
};

/// Applies the edits in order. Throws std::invalid_argument, with a message for the user, if one is out of
/// range or no edge would be left.
EditedScene applyEdits(std::shared_ptr<const Scene> base, std::vector<Edit> edits,
                       Weights weights = Weights::Unit);
/// The same on a copy.
EditedScene applyEdits(const Scene& base, std::vector<Edit> edits, Weights weights = Weights::Unit);

/// With no edit, and with every camera, even one that has no edge. Throws as weightedGraph() does.
EditedScene withoutEdits(std::shared_ptr<const Scene> base, Weights weights);

/// An edit that names cameras and edges of `edited.scene()`, restated in the base scene's indices.
Edit inBaseIndices(Edit edit, const EditedScene& edited);

/// A warm start for `to`, from rotations of `from`. Both must be edits of one base scene.
Rotations carryRotations(const EditedScene& from, std::span<const Rotation> world_from_camera,
                         const EditedScene& to);

/// For a menu or a list, as in "Disable edge 15–34".
std::string describe(const Edit& edit, const Scene& base);

}  // namespace rotascope
