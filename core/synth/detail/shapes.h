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

/// Where a point of a ring about the z axis lies once the ring is made egg-shaped, by `bulge` of its radius.
/// A circle that is wound twice would lie on itself, and look like one that is wound once.
Vector3 bulged(const Vector3& point, double bulge);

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
