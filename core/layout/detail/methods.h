#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/laplacian/positions.h"
#include "rotascope/scene/scene.h"

namespace rotascope::detail {

using Positions = std::vector<Vector3>;

/// The file's positions. A camera without one is put among its neighbours.
Positions filePositions(const Scene& scene);

/// Positions that fit unit directions along the edges, each edge being at least 1 long. A zero direction
/// stands for two cameras in one place.
Positions positionsFromDirections(const CameraGraph& graph, const PositionSolver& solver,
                                  std::span<const Vector3> directions, const std::stop_token& stop);

/// Each camera looks at the origin from about unit distance.
Positions orbitPositions(std::span<const Rotation> world_from_camera, Facing facing);

/// Distances in space that follow distances in a connected graph, with z the flattest direction.
Positions graphPositions(const CameraGraph& connected, const std::stop_token& stop);

}  // namespace rotascope::detail
