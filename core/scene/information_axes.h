// Formats state a rotation's information about different axes. A Scene has it about g2o's: see Information.
#pragma once

#include "rotascope/scene/scene.h"

namespace rotascope {

enum class RotationAxes {
  /// The vector part of the error's quaternion.
  Quaternion,
  /// The error's angle times its axis, as is the θ of a 2D graph.
  RotationVector,
  /// The measurement's roll, pitch and yaw.
  EulerAngles,
};

/// `measured` is the edge's rotation, of unit length.
Information toQuaternionAxes(const Information& information, RotationAxes from, const Rotation& measured);
Information fromQuaternionAxes(const Information& information, RotationAxes to, const Rotation& measured);

}  // namespace rotascope
