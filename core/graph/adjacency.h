#pragma once

#include <span>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

struct Neighbour {
  CameraIndex camera = 0;
  EdgeIndex edge = 0;
};

/// The edge's measurement as seen from one of its cameras: this_from_other.
inline Rotation measuredFrom(const Edge& edge, CameraIndex camera) {
  return edge.i == camera ? edge.i_from_j : edge.i_from_j.inverse();
}

/// The edges at each camera, in the graph's edge order. A repeated pair appears once for each edge.
class Adjacency {
 public:
  explicit Adjacency(const CameraGraph& graph);

  std::size_t cameraCount() const { return first_.size() - 1; }

  std::span<const Neighbour> operator[](CameraIndex camera) const {
    return {neighbours_.data() + first_[camera], neighbours_.data() + first_[camera + 1]};
  }

 private:
  std::vector<std::uint32_t> first_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace rotascope
