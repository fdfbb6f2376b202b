#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope::detail {

/// Each camera looks at the origin from about unit distance.
Positions orbitPositions(std::span<const Rotation> world_from_camera, Facing facing);

/// Distances in space that follow distances in a connected graph, with z the flattest direction.
Positions graphPositions(const CameraGraph& connected, const std::stop_token& stop);

}  // namespace rotascope::detail
