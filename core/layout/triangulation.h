#pragma once

#include <array>
#include <optional>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// One point as the two cameras of an edge see it.
struct MatchedRays {
  EdgeIndex edge = 0;
  std::array<CameraIndex, 2> cameras{};
  /// Of unit length, each in its camera's frame.
  std::array<Vector3, 2> rays;
};

/// The point midway between two rays where they pass closest, however far apart that is: wrong rotations are
/// to show. Nothing where that lies behind an origin, or the rays are too nearly parallel to give a depth.
/// The directions are of unit length. For drawing only.
std::optional<Vector3> triangulate(const std::array<Vector3, 2>& origins,
                                   const std::array<Vector3, 2>& directions);

}  // namespace rotascope
