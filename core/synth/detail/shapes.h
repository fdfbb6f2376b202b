#pragma once

#include <cstddef>
#include <vector>

#include "rotascope/geometry/random.h"
#include "rotascope/scene/scene.h"

namespace rotascope::detail {

/// The noise-free part of a synthetic scene: where the cameras are, and which pairs are measured.
struct Shape {
  std::vector<Vector3> positions;
  Rotations world_from_camera;
  /// Only the two ends are set.
  std::vector<Edge> edges;
  /// Empty, or one for each edge.
  std::vector<double> file_weights;
  Facing facing = Facing::PlusZ;
  std::vector<ScenePoint> points;
};

/// Both throw std::invalid_argument beyond kMaxSynthEdges.
void checkEdgeCount(std::size_t edge_count);
Shape shapeWithRoomFor(std::size_t edge_count);

void tie(Shape& shape, std::size_t i, std::size_t j);

/// Adds an upright camera whose view has the given heading, and dips below the horizon by the given angle.
void addCamera(Shape& shape, const Vector3& position, double heading_rad, double dip_rad);

/// Adds cameras with uniformly random rotations, on a sphere whose centre they face.
void addRandomCameras(Shape& shape, std::size_t cameras, Random& random);

// Each throws std::invalid_argument where the shape would have more than kMaxSynthEdges.
Shape cycleShape(std::size_t cameras, std::size_t links, Random& random);
Shape orbitShape(std::size_t cameras, std::size_t links, Random& random);
Shape completeShape(std::size_t cameras, std::size_t links, Random& random);
Shape randomShape(std::size_t cameras, std::size_t links, Random& random);
Shape gridShape(std::size_t cameras, std::size_t links, Random& random);
Shape clustersShape(std::size_t cameras, std::size_t links, Random& random);
Shape sequentialShape(std::size_t cameras, std::size_t links, Random& random);
Shape pumpkinShape(std::size_t cameras, std::size_t links, Random& random);
Shape trajectoryShape(std::size_t cameras, std::size_t links, Random& random);
Shape facadeShape(std::size_t cameras, std::size_t links, Random& random);

}  // namespace rotascope::detail
