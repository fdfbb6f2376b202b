#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "rotascope/geometry/vector3.h"

namespace rotascope {

constexpr double toDegrees(double angle_rad) {
  return angle_rad * (180 / std::numbers::pi);
}
constexpr double toRadians(double angle_deg) {
  return angle_deg * (std::numbers::pi / 180);
}

/// A 3×3 matrix, by rows.
using Matrix3 = std::array<double, 9>;

/// A rotation, as a Hamilton quaternion of unit length. The default is the identity.
///
/// A plain struct keeps Eigen out of the public headers; geometry/eigen.h converts both ways.
struct Rotation {
  double w = 1;
  double x = 0;
  double y = 0;
  double z = 0;

  /// The turn about `axis_angle_rad` by its length: the exponential map.
  static Rotation fromAxisAngle(const Vector3& axis_angle_rad);

  /// The rotation nearest to any matrix, in the Frobenius norm.
  static Rotation nearestTo(const Matrix3& matrix);

  constexpr Rotation inverse() const { return {w, -x, -y, -z}; }
  constexpr double squaredLength() const { return w * w + x * x + y * y + z * z; }

  Rotation normalized() const {
    const double scale = 1 / std::sqrt(squaredLength());
    return {scale * w, scale * x, scale * y, scale * z};
  }

  /// In [0, π]. Taken with atan2, since acos loses half the digits near 0.
  double angleRad() const { return 2 * std::atan2(norm({x, y, z}), std::abs(w)); }

  /// The axis times the angle: the logarithm.
  Vector3 axisAngleRad() const;

  constexpr Matrix3 matrix() const {
    return {1 - 2 * (y * y + z * z), 2 * (x * y - w * z),     2 * (x * z + w * y),
            2 * (x * y + w * z),     1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
            2 * (x * z - w * y),     2 * (y * z + w * x),     1 - 2 * (x * x + y * y)};
  }

  friend constexpr Rotation operator*(const Rotation& a, const Rotation& b) {
    return {a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z, a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
            a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x, a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w};
  }

  friend constexpr Vector3 operator*(const Rotation& r, const Vector3& v) {
    const Vector3 axis{r.x, r.y, r.z};
    const Vector3 twice = 2 * cross(axis, v);
    return v + r.w * twice + cross(axis, twice);
  }

  /// Compares the four numbers: q and −q are the same rotation, but not equal.
  friend constexpr bool operator==(const Rotation&, const Rotation&) = default;
};

inline double angleBetweenRad(const Rotation& a, const Rotation& b) {
  return (a.inverse() * b).angleRad();
}

/// world_from_camera for each camera of a graph, in the graph's order.
using Rotations = std::vector<Rotation>;

/// The same where some cameras may have none.
using PartialRotations = std::vector<std::optional<Rotation>>;

}  // namespace rotascope
