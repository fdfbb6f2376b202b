#include "rotascope/io/detail/poses.h"

#include <Eigen/LU>
#include <cmath>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/detail/fault.h"

namespace rotascope::io {

Rotation rotationFromMatrix(const Matrix3& m) {
  const Eigen::Matrix3d matrix = toEigen(m);
  if (!matrix.allFinite()) throw Fault("the rotation matrix holds NaN or infinity");
  // Wide enough for a matrix that was rounded to two decimals.
  constexpr double kTolerance = 0.05;
  const Eigen::Matrix3d excess = matrix * matrix.transpose() - Eigen::Matrix3d::Identity();
  if (!(excess.array().abs() < kTolerance).all())
    throw Fault("the matrix is not a rotation: it is not orthonormal");
  if (matrix.determinant() < 0) throw Fault("the matrix is a reflection, not a rotation");
  return Rotation::nearestTo(m);
}

Rotation unitQuaternion(const Rotation& quaternion) {
  const double squared_length = quaternion.squaredLength();
  if (!std::isfinite(squared_length)) throw Fault("the quaternion is not finite");
  if (squared_length < 1e-20) throw Fault("a zero quaternion is not a rotation");
  // One that is already of unit length keeps its digits, so that a round trip is exact.
  return std::abs(squared_length - 1) > 1e-15 ? quaternion.normalized() : quaternion;
}

bool isZero(const Matrix3& matrix) {
  return matrix == Matrix3{};
}

bool isZero(const Rotation& quaternion) {
  return quaternion == Rotation{0, 0, 0, 0};
}

std::optional<double> weightOf(const Information& information, bool planar) {
  const auto omega = [&](std::size_t row, std::size_t column) {
    return information[informationIndex(3 + row, 3 + column)];
  };
  if (planar) return omega(2, 2) > 0 ? std::optional(omega(2, 2)) : std::nullopt;
  const Vector3 a{omega(0, 0), omega(0, 1), omega(0, 2)};
  const Vector3 b{omega(0, 1), omega(1, 1), omega(1, 2)};
  const Vector3 c{omega(0, 2), omega(1, 2), omega(2, 2)};
  const Vector3 minors{cross(b, c).x, cross(c, a).y, cross(a, b).z};
  const double determinant = dot(cross(a, b), c);
  if (!(a.x > 0 && minors.z > 0 && determinant > 0)) return std::nullopt;
  return 1.5 * determinant / (minors.x + minors.y + minors.z);
}

}  // namespace rotascope::io
