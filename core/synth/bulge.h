#pragma once

#include <cmath>

#include "rotascope/geometry/rotation.h"

namespace rotascope {

/// Where a point of a ring about the z axis lies once the ring is made egg-shaped, by `bulge` of its radius.
/// A circle that is wound twice would lie on itself, and look like one that is wound once.
inline Vector3 bulged(const Vector3& point, double bulge) {
  const Rotation by_azimuth = Rotation::fromAxisAngle({0, 0, std::atan2(point.y, point.x)});
  return point + bulge * (by_azimuth * Vector3{point.x, point.y, 0});
}

}  // namespace rotascope
