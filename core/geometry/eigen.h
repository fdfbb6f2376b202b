#pragma once

#include <Eigen/Core>

#include "rotascope/geometry/rotation.h"

namespace rotascope {

inline Eigen::Vector3d toEigen(const Vector3& v) {
  return {v.x, v.y, v.z};
}

inline Eigen::Matrix3d toEigen(const Matrix3& by_rows) {
  return Eigen::Map<const Eigen::Matrix3d>(by_rows.data()).transpose();
}

inline Eigen::Matrix3d toEigen(const Rotation& rotation) {
  return toEigen(rotation.matrix());
}

inline Vector3 toVector3(const Eigen::Vector3d& v) {
  return {v.x(), v.y(), v.z()};
}

inline Matrix3 toMatrix3(const Eigen::Matrix3d& m) {
  return {m(0, 0), m(0, 1), m(0, 2), m(1, 0), m(1, 1), m(1, 2), m(2, 0), m(2, 1), m(2, 2)};
}

inline Rotation nearestRotation(const Eigen::Matrix3d& matrix) {
  return Rotation::nearestTo(toMatrix3(matrix));
}

}  // namespace rotascope
