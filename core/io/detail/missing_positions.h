#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope::io {

/// A centre for each camera. The scene's own stay. The others are fitted to the relative translations, or lie
/// among their neighbours where there are none. All are zero where the scene has neither. Throws Cancelled.
std::vector<Vector3> completePositions(const Scene& scene, std::span<const Rotation> world_from_camera,
                                       const std::stop_token& stop);

}  // namespace rotascope::io
