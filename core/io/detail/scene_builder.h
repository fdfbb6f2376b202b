#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "rotascope/io/detail/warnings.h"
#include "rotascope/io/model.h"
#include "rotascope/scene/information_axes.h"
#include "rotascope/scene/source_file.h"

namespace rotascope::io {

struct EdgeRecord {
  CameraIndex i = 0;
  CameraIndex j = 0;
  /// Need not be of unit length.
  Rotation i_from_j;
  /// Camera j's position in camera i's frame.
  Vector3 translation;
  std::optional<double> weight;
  /// Gives the weight in place of `weight`. A 2D graph's values are in the rows of x, y and the turn about z.
  const Information* information = nullptr;
  RotationAxes axes = RotationAxes::Quaternion;
  bool planar = false;
  /// 0 in a file without lines.
  std::size_t line = 0;
  /// See Scene::precision_weights. In any unit.
  std::optional<double> precision;
  /// See Scene::edge_records.
  std::optional<std::uint32_t> record;

  /// From the pose that takes camera i's coordinates to camera j's, as computer vision writes it.
  static EdgeRecord fromRelativePose(CameraIndex i, CameraIndex j, const Rotation& j_from_i,
                                     const Vector3& translation_j_from_i);
};

/// Collects what a reader finds, in any order, and checks it. Its indices are its own until finish(). Throws
/// Fault.
class SceneBuilder {
 public:
  SceneBuilder(std::filesystem::path file, const LoadLimits& limits, Warnings& warnings);

  /// Adds the camera if it is new.
  CameraIndex camera(CameraId id);
  std::optional<CameraIndex> find(CameraId id) const;
  /// For files with names and no ids. Names that are all whole numbers become the ids; otherwise the cameras
  /// are numbered from 0 in the order of their names.
  CameraIndex cameraNamed(std::string_view name);

  void setName(CameraIndex camera, std::string_view name);
  /// The quaternions need not be of unit length.
  void setRotation(CameraIndex camera, const Rotation& world_from_camera, std::size_t line = 0);
  /// From x_camera = camera_from_world · x_world + translation. A translation of NaN gives no position.
  void setCameraFromWorld(CameraIndex camera, const Rotation& camera_from_world, const Vector3& translation);
  void setReference(CameraIndex camera, const Rotation& world_from_camera);
  void setPosition(CameraIndex camera, const Vector3& position);
  void setIntrinsics(CameraIndex camera, Intrinsics intrinsics);
  void setTime(CameraIndex camera, double time_s);
  void addPoint(const ScenePoint& point);
  void addEdge(const EdgeRecord& edge);
  void addPositionEdge(const EdgeRecord& edge, const Information& information);
  /// All edges at once, in place of addEdge(). The caller has checked them. `weights` and `translations` have
  /// one entry for each edge, or none.
  void setEdges(std::vector<Edge> edges, std::vector<double> weights, std::vector<Vector3> translations);
  /// For a file without measurements, in place of addEdge(). A pair counts once, in either order.
  void addPair(CameraIndex i, CameraIndex j, std::size_t line = 0);
  void setFacing(Facing facing) { scene_.facing = facing; }
  /// Says that only the directions of the translations are known.
  void setScaleless() { scene_.translations_have_scale = false; }

  /// The file to blame for the edges that follow, and to name the scene after.
  void setFile(const std::filesystem::path& file) { file_ = file; }
  /// Becomes Scene::source.
  SourceFile& source();

  /// Says that the ids are only the places of lines.
  void setKeyedByOrder() { keys_ = CameraKeys::Order; }

  /// See Model::has_observations.
  bool has_observations = false;

  /// Known after finish().
  CameraKeys keys() const { return keys_; }

  /// Sorts the cameras by id. Unless `keep_edgeless`, drops those without an edge.
  Scene finish(bool keep_edgeless);

 private:
  CameraIndex addCamera(CameraId id);
  Rotation checked(const Rotation& quaternion, std::size_t line);
  void addWeight(const EdgeRecord& edge);
  void numberNamedCameras();
  void nameSymbols();
  void settleGeometry();
  void settlePrecisions();
  std::vector<CameraIndex> keptCameras(bool keep_edgeless);

  std::filesystem::path file_;
  const LoadLimits& limits_;
  Warnings& warnings_;

  /// Its lists for cameras grow only as far as they are set, and its graph is made last.
  Scene scene_;
  std::shared_ptr<SourceFile> source_;
  std::vector<CameraId> ids_;
  std::vector<Edge> edges_;
  /// Most files count their cameras from 0 or 1, and a table is faster than hashing. It never grows beyond a
  /// multiple of the number of cameras.
  std::vector<CameraIndex> by_small_id_;
  std::unordered_map<CameraId, CameraIndex> by_large_id_;
  std::unordered_map<std::string, CameraIndex> by_name_;
  std::vector<CameraIndex> recently_named_ = std::vector<CameraIndex>(1024);
  std::unordered_set<std::uint64_t> pairs_;
  CameraKeys keys_ = CameraKeys::Ids;
  std::size_t planar_edges_ = 0;
  bool has_information_ = false;
  bool has_weight_ = false;
};

}  // namespace rotascope::io
