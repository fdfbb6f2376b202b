#pragma once

#include <cstddef>
#include <vector>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/camera_graph.h"

namespace rotascope::detail {

/// The noise-free part of a synthetic scene: where the cameras are, and which pairs are measured.
struct Shape {
  std::vector<Vector3> positions;
  Rotations world_from_camera;
  /// Only the two ends are set.
  std::vector<Edge> edges;
};

// Each throws std::invalid_argument where the shape would have more than kMaxSynthEdges.
Shape cycleShape(std::size_t cameras, std::size_t links, Random& random);
Shape orbitShape(std::size_t cameras, std::size_t links, Random& random);
Shape completeShape(std::size_t cameras, std::size_t links, Random& random);
Shape randomShape(std::size_t cameras, std::size_t links, Random& random);
Shape gridShape(std::size_t cameras, std::size_t links, Random& random);
Shape clustersShape(std::size_t cameras, std::size_t links, Random& random);
Shape sequentialShape(std::size_t cameras, std::size_t links, Random& random);
Shape pumpkinShape(std::size_t cameras, std::size_t links, Random& random);

}  // namespace rotascope::detail
