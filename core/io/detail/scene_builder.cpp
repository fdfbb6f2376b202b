#include "rotascope/io/detail/scene_builder.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/detail/line.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/lists.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/quantile.h"

namespace rotascope::io {
namespace {

constexpr CameraIndex kNoCamera = std::numeric_limits<CameraIndex>::max();

void checkCount(std::size_t count, std::size_t limit, std::string_view noun) {
  if (count >= limit) throw Fault("the file is beyond the limit of " + countText(limit, noun));
}

template <typename Value>
Value& slot(std::vector<Value>& values, CameraIndex camera) {
  if (camera >= values.size()) values.resize(camera + std::size_t{1});
  return values[camera];
}

/// Picks the entries of `order`. A list with nothing but defaults becomes empty.
template <typename Value>
void reorder(std::vector<Value>& values, std::span<const CameraIndex> order) {
  if (values.empty()) return;
  std::vector<Value> picked;
  picked.reserve(order.size());
  for (const CameraIndex camera : order) picked.push_back(std::move(slot(values, camera)));
  const bool any = std::ranges::any_of(picked, [](const Value& value) { return value != Value{}; });
  values = any ? std::move(picked) : std::vector<Value>();
}

}  // namespace

EdgeRecord EdgeRecord::fromRelativePose(CameraIndex i, CameraIndex j, const Rotation& j_from_i,
                                        const Vector3& translation_j_from_i) {
  return {i, j, j_from_i.inverse(), -(unitQuaternion(j_from_i).inverse() * translation_j_from_i)};
}

SceneBuilder::SceneBuilder(std::filesystem::path file, const LoadLimits& limits, Warnings& warnings)
    : file_(std::move(file)), limits_(limits), warnings_(warnings) {}

std::optional<CameraIndex> SceneBuilder::find(CameraId id) const {
  if (id < by_small_id_.size() && by_small_id_[id] != kNoCamera) return by_small_id_[id];
  const auto found = by_large_id_.find(id);
  return found == by_large_id_.end() ? std::nullopt : std::optional(found->second);
}

CameraIndex SceneBuilder::addCamera(CameraId id) {
  checkCount(ids_.size(), limits_.cameras, "camera");
  ids_.push_back(id);
  return ids_.size() - 1;
}

CameraIndex SceneBuilder::camera(CameraId id) {
  // Not by find(), whose optional takes longer than the look-up.
  if (id < by_small_id_.size() && by_small_id_[id] != kNoCamera) return by_small_id_[id];
  if (const auto known = by_large_id_.find(id); known != by_large_id_.end()) return known->second;
  const CameraIndex added = addCamera(id);
  if (id >= 8 * ids_.size() + 4096) return by_large_id_[id] = added;
  if (id >= by_small_id_.size()) by_small_id_.resize(id + 1, kNoCamera);
  return by_small_id_[id] = added;
}

CameraIndex SceneBuilder::cameraNamed(std::string_view name) {
  // Edges come in runs about the same few cameras, and a miss in the large table costs a cache miss.
  CameraIndex& recent = recently_named_[std::hash<std::string_view>()(name) % recently_named_.size()];
  if (recent < scene_.camera_names.size() && scene_.camera_names[recent] == name) return recent;
  const auto [entry, is_new] = by_name_.try_emplace(std::string(name), ids_.size());
  if (is_new) setName(addCamera(0), name);
  return recent = entry->second;
}

void SceneBuilder::setName(CameraIndex camera, std::string_view name) {
  const std::string& kept = slot(scene_.camera_names, camera) = asUtf8(name);
  if (kept != name)
    warnings_.count({"Read", "name", "as Windows-1252, for not being UTF-8"}, 0, excerpt(kept));
}

Rotation SceneBuilder::checked(const Rotation& quaternion, std::size_t line) {
  const Rotation unit = unitQuaternion(quaternion);
  if (std::abs(quaternion.squaredLength() - 1) > 0.05) {
    warnings_.count({"Normalised", "quaternion", "far from unit length"}, line);
  }
  return unit;
}

void SceneBuilder::setRotation(CameraIndex camera, const Rotation& world_from_camera, std::size_t line) {
  std::optional<Rotation>& rotation = slot(scene_.file_rotations, camera);
  if (rotation) warnings_.count({"Replaced", "pose", "by a later one of the same camera"}, line);
  rotation = checked(world_from_camera, line);
}

void SceneBuilder::setCameraFromWorld(CameraIndex camera, const Rotation& camera_from_world,
                                      const Vector3& translation) {
  setRotation(camera, camera_from_world.inverse());
  // COLMAP's rotation_averager marks what it did not estimate by NaN.
  if (std::isnan(translation.x) && std::isnan(translation.y) && std::isnan(translation.z)) return;
  setPosition(camera, -(unitQuaternion(camera_from_world).inverse() * translation));
}

void SceneBuilder::setReference(CameraIndex camera, const Rotation& world_from_camera) {
  slot(scene_.reference_rotations, camera) = checked(world_from_camera, 0);
}

void SceneBuilder::setPosition(CameraIndex camera, const Vector3& position) {
  slot(scene_.positions, camera) = checkedPlace(position);
}

void SceneBuilder::setIntrinsics(CameraIndex camera, Intrinsics intrinsics) {
  if (!std::ranges::all_of(intrinsics.parameters, [](double value) { return std::isfinite(value); })) {
    throw Fault("the calibration holds NaN or infinity");
  }
  slot(scene_.intrinsics, camera) = std::move(intrinsics);
}

void SceneBuilder::setTime(CameraIndex camera, double time_s) {
  slot(scene_.times_s, camera) = time_s;
}

SourceFile& SceneBuilder::source() {
  if (!source_) scene_.source = source_ = std::make_shared<SourceFile>();
  return *source_;
}

void SceneBuilder::addPoint(const ScenePoint& point) {
  checkCount(scene_.points.size(), limits_.points, "point");
  checkedPlace(point.position);
  scene_.points.push_back(point);
}

void SceneBuilder::addPair(CameraIndex i, CameraIndex j, std::size_t line) {
  scene_.has_measurements = false;
  const auto [low, high] = std::minmax(i, j);
  if (pairs_.insert(std::uint64_t{low} << 32 | high).second) addEdge({.i = low, .j = high, .line = line});
}

void SceneBuilder::setEdges(std::vector<Edge> edges, std::vector<double> weights,
                            std::vector<Vector3> translations) {
  edges_ = std::move(edges);
  scene_.file_weights = std::move(weights);
  scene_.translations = std::move(translations);
}

void SceneBuilder::addEdge(const EdgeRecord& edge) {
  const Rotation i_from_j = checked(edge.i_from_j, edge.line);
  if (edge.i == edge.j) {
    warnings_.count({"Skipped", "self-loop"}, edge.line);
    return;
  }
  checkCount(edges_.size(), limits_.edges, "edge");
  edges_.push_back({edge.i, edge.j, i_from_j});
  scene_.translations.push_back(checkedPlace(edge.translation));
  planar_edges_ += edge.planar;
  addWeight(edge);
  if (edge.precision) scene_.precision_weights.push_back(*edge.precision);
  if (edge.record) scene_.edge_records.push_back(*edge.record);

  has_information_ |= edge.information != nullptr;
  if (!has_information_) return;
  // Zeros stand for an edge that has no information in a file where others do.
  static constexpr Information kNone{};
  const Information information =
      edge.information ? toQuaternionAxes(*edge.information, edge.axes, i_from_j) : kNone;
  std::vector<Information>& table = scene_.information_table;
  if (table.empty() && edges_.size() > 1) table.push_back(kNone);
  if (table.empty() || table.back() != information) table.push_back(information);
  scene_.information_indices.resize(edges_.size());
  scene_.information_indices.back() = table.size() - 1;
}

void SceneBuilder::addPositionEdge(const EdgeRecord& edge, const Information& information) {
  // The rotation of such an edge is often a placeholder.
  const Rotation frame =
      std::isnormal(edge.i_from_j.squaredLength()) ? edge.i_from_j.normalized() : Rotation();
  scene_.position_edges.push_back(
      {ids_[edge.i], ids_[edge.j], frame, checkedPlace(edge.translation), information});
}

void SceneBuilder::addWeight(const EdgeRecord& edge) {
  has_weight_ |= edge.weight || edge.information;
  if (!scene_.file_weights_fault.empty()) return;
  const std::optional<double> weight =
      edge.information ? weightOf(*edge.information, edge.planar) : edge.weight;
  if (weight && *weight >= CameraGraph::kMinWeight && *weight <= CameraGraph::kMaxWeight) {
    scene_.file_weights.push_back(*weight);
    return;
  }
  const char* cause = weight             ? "the weight is not between 1e-100 and 1e100"
                      : edge.information ? "the rotation block of the information is not positive definite"
                                         : "this edge has no weight, though others have";
  const auto line = edge.line > 0 ? std::optional(edge.line) : std::nullopt;
  scene_.file_weights_fault = InputError(file_, line, std::string(cause) + "; use unit weights").what();
  scene_.file_weights = {};
}

void SceneBuilder::numberNamedCameras() {
  const std::vector<std::string>& names = scene_.camera_names;
  // "007" is a name: as an id it would be written back as "7".
  const auto is_id = [](const std::string& name) {
    const auto id = parseWholeNumber(name);
    return id && (name[0] != '0' || name.size() == 1 || !isDigit(name[1]));
  };
  if (std::ranges::all_of(names, is_id)) {
    for (std::size_t camera = 0; camera < names.size(); ++camera) ids_[camera] = wholeNumber(names[camera]);
    std::vector<CameraId> sorted = ids_;
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
      throw Fault("camera " + std::to_string(*twice) + " is spelled in two ways");
    }
    scene_.camera_names.clear();
    return;
  }
  keys_ = CameraKeys::Names;
  const std::vector<CameraIndex> order =
      indicesSortedBy(names.size(), [&](CameraIndex camera) { return std::string_view(names[camera]); });
  for (std::size_t rank = 0; rank < order.size(); ++rank) ids_[order[rank]] = rank;
}

void SceneBuilder::nameSymbols() {
  if (!std::ranges::all_of(ids_, [](CameraId id) { return symbolName(id).has_value(); })) return;
  for (const CameraId id : ids_) scene_.camera_names.push_back(symbolName(id).value_or(""));
}

std::vector<CameraIndex> SceneBuilder::keptCameras(bool keep_edgeless) {
  std::vector<char> kept(ids_.size(), static_cast<char>(keep_edgeless));
  for (const Edge& edge : edges_) kept[edge.i] = kept[edge.j] = 1;
  std::vector<CameraIndex> order =
      indicesSortedBy(ids_.size(), [&](CameraIndex camera) { return ids_[camera]; });
  for (const CameraIndex camera : order) {
    if (kept[camera]) continue;
    const bool named = camera < scene_.camera_names.size() && !scene_.camera_names[camera].empty();
    warnings_.count({"Left out", "camera", "with no edge"}, 0,
                    named ? excerpt(scene_.camera_names[camera]) : std::to_string(ids_[camera]));
  }
  std::erase_if(order, [&](CameraIndex camera) { return !kept[camera]; });
  return order;
}

void SceneBuilder::settleGeometry() {
  scene_.planar = !edges_.empty() && planar_edges_ == edges_.size();
  if (scene_.planar) {
    for (Information& information : scene_.information_table)
      information = fromQuaternionAxes(information, RotationAxes::RotationVector, {});
  } else if (planar_edges_ > 0) {
    warnings_.add("The file mixes 2D and 3D edges. The 2D ones are read as turns about z.");
  }
  // Rotation-only data fills the places of positions and translations with zeros.
  const auto at_origin = [](const std::optional<Vector3>& place) { return !place || *place == Vector3{}; };
  if (std::ranges::all_of(scene_.positions, at_origin)) scene_.positions = {};
  // Edges with directions at most come from photographs, in whatever format they are.
  const auto is_direction = [](const Vector3& t) { return t == Vector3{} || std::abs(dot(t, t) - 1) < 1e-5; };
  const bool is_robot = planar_edges_ > 0 || std::ranges::any_of(scene_.information_table, measuresOnlyYaw);
  if (!is_robot && !edges_.empty() && std::ranges::all_of(scene_.translations, is_direction)) {
    scene_.translations_have_scale = false;
    scene_.facing = Facing::PlusZ;
  }
  if (std::ranges::all_of(scene_.translations, at_origin)) scene_.translations = std::vector<Vector3>();
}

void SceneBuilder::settlePrecisions() {
  std::vector<double>& weights = scene_.precision_weights;
  if (weights.size() != edges_.size()) weights = {};
  if (weights.empty()) return;
  // A pair whose matches determine nothing still needs a weight that the solver can take.
  constexpr double kWidestRatio = 1e6;
  const double median = std::max(medianOf(weights), CameraGraph::kMinWeight);
  for (double& weight : weights) weight = std::clamp(weight / median, 1 / kWidestRatio, kWidestRatio);
}

Scene SceneBuilder::finish(bool keep_edgeless) {
  if (!by_name_.empty()) numberNamedCameras();
  if (scene_.camera_names.empty()) nameSymbols();
  const std::vector<CameraIndex> order = keptCameras(keep_edgeless);
  std::vector<CameraId> ids(order.size());
  std::vector<CameraIndex> final_index(ids_.size());
  for (CameraIndex camera = 0; camera < order.size(); ++camera) {
    ids[camera] = ids_[order[camera]];
    final_index[order[camera]] = camera;
  }
  // Most files name their cameras in order.
  if (order.size() < ids_.size() || !std::ranges::is_sorted(order)) {
    for (Edge& edge : edges_) {
      edge.i = final_index[edge.i];
      edge.j = final_index[edge.j];
    }
  }
  forEachCameraList(scene_, [&](auto& list) { reorder(list, order); });
  settleGeometry();
  settlePrecisions();
  if (!has_weight_) scene_.file_weights_fault.clear();
  scene_.title = asUtf8(file_.filename().string());
  scene_.graph = CameraGraph(std::move(ids), std::move(edges_));
  return std::move(scene_);
}

}  // namespace rotascope::io
