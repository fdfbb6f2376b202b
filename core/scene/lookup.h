#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// The camera that has this name, or else this id.
std::optional<CameraIndex> cameraNamed(const Scene& scene, std::string_view text);

/// The edges between two cameras that are named as in "15-34" or "a.jpg-b.jpg", in either order.
std::vector<EdgeIndex> edgesNamed(const Scene& scene, std::string_view text);

}  // namespace rotascope
