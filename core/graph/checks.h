#pragma once

#include <stdexcept>

#include "rotascope/graph/camera_graph.h"

namespace rotascope::detail {

/// Guards the public functions that take a list of `count` rotations.
inline void requireOnePerCamera(const CameraGraph& graph, std::size_t count) {
  if (count != graph.cameraCount()) throw std::invalid_argument("there must be one rotation for each camera");
}

}  // namespace rotascope::detail
