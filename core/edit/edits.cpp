#include "rotascope/edit/edits.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/scene/lists.h"
#include "rotascope/support/indices.h"

namespace rotascope {
namespace {

/// The base scene part way through its edits. Nothing is taken out until finish(), so indices hold.
class Editor {
 public:
  Editor(const Scene& base, Weights weights) : scene_(base) {
    const CameraGraph weighted = weightedGraph(base, weights);
    edges_.assign(weighted.edges().begin(), weighted.edges().end());
    enabled_.assign(edges_.size(), true);
    trusted_.insert(base.trusted_edges.begin(), base.trusted_edges.end());
  }

  void operator()(const DisableEdges& edit) {
    for (const EdgeIndex e : edit.edges) enabled_[checkedEdge(e)] = false;
  }

  void operator()(const DisableCameras& edit) {
    std::vector<bool> kept(cameraCount(), true);
    for (const CameraIndex camera : edit.cameras) kept[checkedCamera(camera)] = false;
    keepCameras(kept);
  }

  void operator()(const KeepComponent& edit) {
    const Adjacency adjacency(CameraGraph(cameraCount(), edges_));
    std::vector<bool> kept(cameraCount(), false);
    std::vector<CameraIndex> open{checkedCamera(edit.camera)};
    kept[edit.camera] = true;
    while (!open.empty()) {
      const CameraIndex from = open.back();
      open.pop_back();
      for (const auto [to, e] : adjacency[from]) {
        if (!enabled_[e] || kept[to]) continue;
        kept[to] = true;
        open.push_back(to);
      }
    }
    keepCameras(kept);
  }

  void operator()(const KeepCore& edit) {
    const Adjacency adjacency(CameraGraph(cameraCount(), edges_));
    std::vector<std::uint32_t> degrees = enabledDegrees();
    std::vector<bool> kept(cameraCount(), true);
    std::vector<CameraIndex> open;
    const auto peel = [&](CameraIndex camera) {
      if (!kept[camera] || degrees[camera] >= edit.k) return;
      kept[camera] = false;
      open.push_back(camera);
    };
    for (CameraIndex camera = 0; camera < cameraCount(); ++camera) peel(camera);
    while (!open.empty()) {
      const CameraIndex from = open.back();
      open.pop_back();
      for (const auto [to, e] : adjacency[from]) {
        if (!enabled_[e]) continue;
        --degrees[to];
        peel(to);
      }
    }
    keepCameras(kept);
  }

  void operator()(const SetWeight& edit) {
    checkWeight(edit.weight);
    for (const EdgeIndex e : edit.edges) setWeight(checkedEdge(e), edit.weight);
  }

  void operator()(const CorruptEdges& edit) {
    checkAngle(edit.angle_rad);
    Random random(edit.seed);
    for (const EdgeIndex e : edit.edges) {
      Rotation& measured = edges_[checkedEdge(e)].i_from_j;
      measured = measured * Rotation::fromAxisAngle(edit.angle_rad * random.direction());
    }
  }

  void operator()(const AddEdges& edit) {
    checkAngle(edit.noise_rad);
    checkWeight(edit.weight);
    Random random(edit.seed);
    for (const auto [i, j] : edit.pairs) {
      if (i == j) throw std::invalid_argument("an edge needs two different cameras");
      const Rotation i_from_world = referenceOf(i).inverse();
      edges_.push_back({i, j, i_from_world * referenceOf(j) * random.noise(edit.noise_rad), edit.weight});
      enabled_.push_back(true);
      appendEdgeLike(scene_, 0);
      setWeight(edges_.size() - 1, edit.weight);
      if (!scene_.translations.empty()) scene_.translations.back() = i_from_world * offsetBetween(i, j);
    }
  }

  void operator()(const TrustEdges& edit) {
    for (const EdgeIndex e : edit.edges) {
      trusted_.erase(checkedEdge(e));
      if (edit.trusted) trusted_.insert(e);
    }
  }

  void operator()(const InvertEdges& edit) {
    for (const EdgeIndex e : edit.edges) std::swap(edges_[checkedEdge(e)].i, edges_[checkedEdge(e)].j);
  }

  EditedScene finish() && {
    EditedScene edited;
    const std::vector<std::uint32_t> degrees = enabledDegrees();
    std::vector<CameraId> ids;
    for (CameraIndex camera = 0; camera < cameraCount(); ++camera) {
      const bool stays = degrees[camera] > 0 || edges_.empty();
      edited.cameras_from_base.push_back(stays ? ids.size() : EditedScene::kRemoved);
      if (!stays) continue;
      edited.base_cameras.push_back(camera);
      ids.push_back(scene_.graph.ids()[camera]);
    }
    for (EdgeIndex e = 0; e < edges_.size(); ++e) {
      edited.edges_from_base.push_back(enabled_[e] ? edited.base_edges.size() : EditedScene::kRemoved);
      if (enabled_[e]) edited.base_edges.push_back(e);
    }
    if (edited.base_edges.empty() && !edges_.empty()) throw std::invalid_argument("no edge would be left");

    keepOnly(edges_, edited.base_edges);
    for (Edge& edge : edges_) {
      edge.i = edited.cameras_from_base[edge.i];
      edge.j = edited.cameras_from_base[edge.j];
    }
    const bool unit = std::ranges::all_of(edges_, [](const Edge& edge) { return edge.weight == 1; });
    edited.weighted = CameraGraph(std::move(ids), std::move(edges_));
    scene_.graph = unit ? edited.weighted
                        : edited.weighted.withWeights(std::vector<double>(edited.weighted.edgeCount(), 1));

    forEachCameraList(scene_, [&](auto& list) { keepOnly(list, edited.base_cameras); });
    scene_.trusted_edges.assign(trusted_.begin(), trusted_.end());
    keepEdgeEntries(scene_, edited.base_edges);
    edited.after_edits = std::make_shared<const Scene>(std::move(scene_));
    return edited;
  }

 private:
  std::size_t cameraCount() const { return scene_.graph.cameraCount(); }

  CameraIndex checkedCamera(CameraIndex camera) const {
    if (camera >= cameraCount()) throw std::invalid_argument("an edit names a camera that does not exist");
    return camera;
  }

  EdgeIndex checkedEdge(EdgeIndex e) const {
    if (e >= edges_.size()) throw std::invalid_argument("an edit names an edge that does not exist");
    return e;
  }

  void setWeight(EdgeIndex e, double weight) {
    edges_[e].weight = weight;
    if (!scene_.file_weights.empty()) scene_.file_weights[e] = weight;
    if (!scene_.precision_weights.empty()) scene_.precision_weights[e] = weight;
  }

  static void checkWeight(double weight) {
    if (!(weight >= CameraGraph::kMinWeight && weight <= CameraGraph::kMaxWeight)) {
      throw std::invalid_argument("a weight must be from 1e-100 to 1e100");
    }
  }

  static void checkAngle(double angle_rad) {
    if (!(angle_rad >= 0 && angle_rad <= toRadians(360))) {
      throw std::invalid_argument("an edit's angle must be from 0° to 360°");
    }
  }

  Rotation referenceOf(CameraIndex camera) const {
    checkedCamera(camera);
    if (!scene_.reference_rotations.empty()) {
      if (const auto& reference = scene_.reference_rotations[camera]) return *reference;
    }
    throw std::invalid_argument("camera " + scene_.cameraLabel(camera) +
                                " has no reference rotation to simulate a measurement from");
  }

  Vector3 offsetBetween(CameraIndex i, CameraIndex j) const {
    if (scene_.positions.empty()) return {};
    const auto& from = scene_.positions[i];
    const auto& to = scene_.positions[j];
    return from && to ? *to - *from : Vector3{};
  }

  std::vector<std::uint32_t> enabledDegrees() const {
    std::vector<std::uint32_t> degrees(cameraCount(), 0);
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      if (!enabled_[e]) continue;
      ++degrees[edges_[e].i];
      ++degrees[edges_[e].j];
    }
    return degrees;
  }

  void keepCameras(const std::vector<bool>& kept) {
    for (std::size_t e = 0; e < edges_.size(); ++e) {
      if (!kept[edges_[e].i] || !kept[edges_[e].j]) enabled_[e] = false;
    }
  }

  Scene scene_;
  std::vector<Edge> edges_;
  std::vector<bool> enabled_;
  std::set<EdgeIndex> trusted_;
};

}  // namespace

EditedScene applyEdits(std::shared_ptr<const Scene> base, std::vector<Edit> edits, Weights weights) {
  if (edits.empty() && std::ranges::count(base->graph.degrees(), 0.0) == 0)
    return withoutEdits(std::move(base), weights);
  Editor editor(*base, weights);
  for (const Edit& edit : edits) std::visit(editor, edit);
  EditedScene edited = std::move(editor).finish();
  edited.base = std::move(base);
  edited.edits = std::move(edits);
  edited.weights = weights;
  return edited;
}

EditedScene applyEdits(const Scene& base, std::vector<Edit> edits, Weights weights) {
  return applyEdits(std::make_shared<const Scene>(base), std::move(edits), weights);
}

EditedScene withoutEdits(std::shared_ptr<const Scene> base, Weights weights) {
  EditedScene edited{.weights = weights, .after_edits = base, .weighted = weightedGraph(*base, weights)};
  edited.base_cameras = edited.cameras_from_base = countFromZero(base->graph.cameraCount());
  edited.base_edges = edited.edges_from_base = countFromZero(base->graph.edgeCount());
  edited.base = std::move(base);
  return edited;
}

Edit inBaseIndices(Edit edit, const EditedScene& edited) {
  const auto restate = [&](auto& named) {
    if constexpr (requires { named.edges; }) {
      for (EdgeIndex& e : named.edges) e = edited.base_edges.at(e);
    } else if constexpr (requires { named.cameras; }) {
      for (CameraIndex& camera : named.cameras) camera = edited.base_cameras.at(camera);
    } else if constexpr (requires { named.camera; }) {
      named.camera = edited.base_cameras.at(named.camera);
    } else if constexpr (requires { named.pairs; }) {
      for (CameraPair& pair : named.pairs)
        pair = {edited.base_cameras.at(pair.i), edited.base_cameras.at(pair.j)};
    }
  };
  std::visit(restate, edit);
  return edit;
}

Rotations carryRotations(const EditedScene& from, std::span<const Rotation> world_from_camera,
                         const EditedScene& to) {
  PartialRotations known(to.base_cameras.size());
  for (std::size_t camera = 0; camera < known.size(); ++camera) {
    const CameraIndex before = from.cameras_from_base[to.base_cameras[camera]];
    if (before != EditedScene::kRemoved) known[camera] = world_from_camera[before];
  }
  return completeRotations(to.graph(), known);
}

}  // namespace rotascope
