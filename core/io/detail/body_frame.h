#pragma once

#include <optional>
#include <string>

#include "rotascope/graph/camera_graph.h"

namespace rotascope::io {

/// Ground truth is often given for another part of the robot than the graph is: for its IMU, say, and not its
/// camera. No turn of the world can align the two then.
struct BodyFrameTurn {
  /// world_from_camera of the model, times this, is that of the graph.
  Rotation model_from_graph;
  /// How far a typical edge that turns is from the model, without and with it.
  double error_rad = 0;
  double turned_error_rad = 0;

  /// One sentence.
  std::string message() const;
};

/// The turn, where it makes the edges fit the rotations far better, and reading either the other way round
/// does not. A mere exchange of axes is preferred to a fitted turn that does little better.
std::optional<BodyFrameTurn> findBodyFrameTurn(const CameraGraph& graph, const PartialRotations& rotations);

}  // namespace rotascope::io
