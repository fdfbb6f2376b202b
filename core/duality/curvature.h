// Tells a local minimum from a saddle or a maximum, by the cost's Hessian.
// See docs/theory.md, "Stationary points".
#pragma once

#include <span>
#include <stop_token>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

enum class Curvature {
  /// The cost curves downward along no turn: a local minimum, to second order.
  NotNegative,
  /// Some turn lowers it: a saddle or a maximum.
  Negative,
  /// The Hessian is too large to factor.
  Unknown,
};

/// At stationary rotations. Throws Cancelled.
Curvature curvatureAt(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                      const std::stop_token& stop = {});

}  // namespace rotascope
