#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "rotascope/graph/adjacency.h"

namespace rotascope {

/// For each edge of a graph, whether it is in the set.
using EdgeMask = std::vector<char>;

/// Cameras in disjoint groups that can be joined: a union–find forest.
class CameraGroups {
 public:
  explicit CameraGroups(std::size_t camera_count) : parents_(camera_count), sizes_(camera_count, 1) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  /// The components of the given edges.
  CameraGroups(const CameraGraph& graph, const EdgeMask& edges);

  /// The camera that stands for this one's group.
  CameraIndex rootOf(CameraIndex camera) {
    while (parents_[camera] != camera) camera = parents_[camera] = parents_[parents_[camera]];
    return camera;
  }
  std::size_t sizeOf(CameraIndex camera) { return sizes_[rootOf(camera)]; }
  CameraIndex rootOfLargest() const { return std::ranges::max_element(sizes_) - sizes_.begin(); }
  /// Whether the two were apart.
  bool join(CameraIndex a, CameraIndex b);

 private:
  std::vector<CameraIndex> parents_;
  std::vector<std::uint32_t> sizes_;
};

/// Ascending.
std::vector<EdgeIndex> edgesIn(const EdgeMask& chosen);

/// The chosen edges as a graph on the same cameras. `weights`, unless empty, has a new weight for every edge.
CameraGraph subgraph(const CameraGraph& graph, const EdgeMask& chosen, std::span<const double> weights = {});

/// Adds to the chosen edges those of `order` that join two of their components, first come first. Returns how
/// many.
std::size_t connect(const CameraGraph& graph, std::span<const EdgeIndex> order, EdgeMask& chosen);

/// Those of the given edges that lie on no loop of them. A pair that is measured twice is a loop.
EdgeMask bridgesAmong(const Adjacency& adjacency, const EdgeMask& edges);

}  // namespace rotascope
