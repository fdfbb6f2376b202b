#include "rotascope/graph/components.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <limits>

#include "rotascope/support/indices.h"

namespace rotascope {
namespace {

CameraGraph subgraph(const CameraGraph& graph, const Component& part,
                     std::span<const CameraIndex> own_index) {
  std::vector<CameraId> ids;
  ids.reserve(part.cameras.size());
  for (const CameraIndex camera : part.cameras) ids.push_back(graph.ids()[camera]);
  std::vector<Edge> edges;
  edges.reserve(part.edges.size());
  for (const EdgeIndex e : part.edges) {
    const Edge& edge = graph.edges()[e];
    edges.push_back({own_index[edge.i], own_index[edge.j], edge.i_from_j, edge.weight});
  }
  return {std::move(ids), std::move(edges)};
}

}  // namespace

Rotations Component::gather(std::span<const Rotation> whole) const {
  Rotations own;
  own.reserve(cameras.size());
  for (const CameraIndex camera : cameras) own.push_back(whole[camera]);
  return own;
}

Positions Component::gatherPositions(std::span<const Vector3> whole) const {
  Positions own;
  own.reserve(cameras.size());
  for (const CameraIndex camera : cameras) own.push_back(whole[camera]);
  return own;
}

void Component::scatter(std::span<const Rotation> own, std::span<Rotation> whole) const {
  for (std::size_t k = 0; k < cameras.size(); ++k) whole[cameras[k]] = own[k];
}

std::vector<Component> splitComponents(const CameraGraph& graph) {
  const std::size_t camera_count = graph.cameraCount();
  const std::span<const Edge> edges = graph.edges();
  std::vector<Component> parts;
  boost::disjoint_sets_with_storage<> sets(camera_count);
  std::size_t set_count = camera_count;
  for (const Edge& edge : edges) {
    const auto a = sets.find_set(std::size_t{edge.i});
    const auto b = sets.find_set(std::size_t{edge.j});
    if (a == b) continue;
    sets.link(a, b);
    if (--set_count == 1) {
      parts.push_back({graph, countFromZero(camera_count), countFromZero(edges.size())});
      return parts;
    }
  }

  constexpr auto kUnassigned = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> part_of_root(camera_count, kUnassigned);
  std::vector<CameraIndex> own_index(camera_count);
  for (CameraIndex camera = 0; camera < camera_count; ++camera) {
    if (graph.degrees()[camera] == 0) continue;
    std::size_t& part = part_of_root[sets.find_set(std::size_t{camera})];
    if (part == kUnassigned) {
      part = parts.size();
      parts.emplace_back();
    }
    own_index[camera] = parts[part].cameras.size();
    parts[part].cameras.push_back(camera);
  }
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    parts[part_of_root[sets.find_set(std::size_t{edges[e].i})]].edges.push_back(e);
  }
  for (Component& part : parts) part.graph = subgraph(graph, part, own_index);
  std::ranges::stable_sort(parts, std::greater(), [](const Component& part) { return part.cameras.size(); });
  return parts;
}

}  // namespace rotascope
