#pragma once

#include <span>

#include "rotascope/graph/camera_graph.h"
#include "rotascope/linalg/sparsity_pattern.h"

namespace rotascope {

struct Neighbour {
  CameraIndex camera = 0;
  EdgeIndex edge = 0;
};

/// The edge's measurement as seen from one of its cameras: this_from_other.
inline Rotation measuredFrom(const Edge& edge, CameraIndex camera) {
  return edge.i == camera ? edge.i_from_j : edge.i_from_j.inverse();
}

/// One camera's row of a sparsity pattern, read as cameras and edges.
class Neighbours {
 public:
  struct Iterator {
    using value_type = Neighbour;
    using difference_type = std::ptrdiff_t;

    Neighbour operator*() const { return {link->node, link->pair}; }
    Iterator& operator++() {
      ++link;
      return *this;
    }
    Iterator operator++(int) { return {link++}; }
    bool operator==(const Iterator&) const = default;

    const detail::Link* link = nullptr;
  };

  explicit Neighbours(std::span<const detail::Link> links) : links_(links) {}

  Iterator begin() const { return {links_.data()}; }
  Iterator end() const { return {links_.data() + links_.size()}; }
  std::size_t size() const { return links_.size(); }
  bool empty() const { return links_.empty(); }
  Neighbour operator[](std::size_t index) const { return *Iterator{&links_[index]}; }
  Neighbours first(std::size_t count) const { return Neighbours(links_.first(count)); }

 private:
  std::span<const detail::Link> links_;
};

/// The edges at each camera, in the graph's edge order. A repeated pair appears once for each edge.
class Adjacency {
 public:
  explicit Adjacency(const CameraGraph& graph);

  std::size_t cameraCount() const { return pattern_.nodeCount(); }
  Neighbours operator[](CameraIndex camera) const { return Neighbours(pattern_[camera]); }

  /// For matrices on the graph: a node for each camera, and a pair for each edge.
  const detail::SparsityPattern& pattern() const { return pattern_; }

 private:
  detail::SparsityPattern pattern_;
};

}  // namespace rotascope
