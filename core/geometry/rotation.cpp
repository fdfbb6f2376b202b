#include "rotascope/geometry/rotation.h"

#include <Eigen/Geometry>
#include <Eigen/SVD>

#include "rotascope/geometry/eigen.h"

namespace rotascope {

Rotation Rotation::fromAxisAngle(const Vector3& axis_angle_rad) {
  const double angle_rad = norm(axis_angle_rad);
  const double scale = angle_rad > 1e-8 ? std::sin(angle_rad / 2) / angle_rad : 0.5;
  const Vector3 v = scale * axis_angle_rad;
  return {std::cos(angle_rad / 2), v.x, v.y, v.z};
}

Rotation Rotation::nearestTo(const Matrix3& matrix) {
  Eigen::Matrix3d m = toEigen(matrix);
  const Eigen::Matrix3d excess = m.transpose() * m - Eigen::Matrix3d::Identity();
  if (excess.squaredNorm() < 1e-9 && m.determinant() > 0) {
    // Matrices read from files are nearly rotations, and the series of (MᵀM)^(−½) is exact for them.
    m = (m * (Eigen::Matrix3d::Identity() - 0.5 * excess + 0.375 * excess * excess)).eval();
  } else if (m.allFinite()) {
    const Eigen::JacobiSVD<Eigen::Matrix3d> svd(m, Eigen::ComputeFullU | Eigen::ComputeFullV);
    Eigen::Matrix3d u = svd.matrixU();
    if (u.determinant() * svd.matrixV().determinant() < 0) u.col(2) *= -1;
    m = u * svd.matrixV().transpose();
  }
  const Eigen::Quaterniond q(m);
  return Rotation{q.w(), q.x(), q.y(), q.z()}.normalized();
}

Vector3 Rotation::axisAngleRad() const {
  const Vector3 v{x, y, z};
  const double sine = norm(v);
  return std::copysign(sine > 0 ? angleRad() / sine : 0, w) * v;
}

}  // namespace rotascope
