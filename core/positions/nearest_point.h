#pragma once

#include <Eigen/LU>

#include "rotascope/geometry/eigen.h"

namespace rotascope {

/// The point x that minimises Σ (x − p)ᵀ M (x − p). With M = I − d dᵀ, a term is the squared distance from
/// the line through p along the unit vector d.
class NearestPoint {
 public:
  void add(const Eigen::Matrix3d& metric, const Vector3& point) {
    normal_ += metric;
    right_ += metric * toEigen(point);
  }

  /// Not finite where the terms leave a direction free.
  Vector3 solve() const { return toVector3(normal_.inverse() * right_); }

 private:
  Eigen::Matrix3d normal_ = Eigen::Matrix3d::Zero();
  Eigen::Vector3d right_ = Eigen::Vector3d::Zero();
};

}  // namespace rotascope
