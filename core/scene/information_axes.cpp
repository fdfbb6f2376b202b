#include "rotascope/scene/information_axes.h"

#include <Eigen/Geometry>
#include <numbers>

#include "rotascope/poses/information.h"

namespace rotascope {
namespace {

/// Nothing is normalised on the way, as in g2o.
Eigen::Vector3d eulerAnglesOf(const Eigen::Quaterniond& given) {
  const Eigen::Quaterniond q(given.toRotationMatrix());
  return {std::atan2(2 * (q.w() * q.x() + q.y() * q.z()), 1 - 2 * (q.x() * q.x() + q.y() * q.y())),
          std::asin(2 * (q.w() * q.y() - q.z() * q.x())),
          std::atan2(2 * (q.w() * q.z() + q.x() * q.y()), 1 - 2 * (q.y() * q.y() + q.z() * q.z()))};
}

/// How the axes change with the quaternion's vector part. For Euler angles it is the derivative that g2o
/// takes on reading EDGE3, so that both programs find the same χ².
Eigen::Matrix3d axesFromQuaternion(RotationAxes axes, const Rotation& measured) {
  constexpr double kStep = 1e-6;
  constexpr double kLeastDeterminant = 1e-3;
  Eigen::Matrix3d doubled = 2 * Eigen::Matrix3d::Identity();
  if (axes == RotationAxes::RotationVector) return doubled;
  Eigen::Matrix3d derivative;
  for (int k = 0; k < 3; ++k) {
    Eigen::Quaterniond before(measured.w, measured.x, measured.y, measured.z);
    Eigen::Quaterniond after = before;
    before.vec()[k] -= kStep;
    after.vec()[k] += kStep;
    derivative.col(k) = (eulerAnglesOf(after) - eulerAnglesOf(before)).unaryExpr([](double change_rad) {
      return std::remainder(change_rad, 2 * std::numbers::pi) / (2 * kStep);
    });
  }
  // At a half turn, or a pitch of 90°, there is no derivative that could be undone.
  return derivative.allFinite() && std::abs(derivative.determinant()) > kLeastDeterminant ? derivative
                                                                                          : doubled;
}

Information withAxesChanged(const Information& information, const Eigen::Matrix3d& old_from_new) {
  Matrix6d change = Matrix6d::Identity();
  change.bottomRightCorner<3, 3>() = old_from_new;
  return informationOf(change.transpose() * matrixOf(information) * change);
}

}  // namespace

Information toQuaternionAxes(const Information& information, RotationAxes from, const Rotation& measured) {
  return from == RotationAxes::Quaternion ? information
                                          : withAxesChanged(information, axesFromQuaternion(from, measured));
}

Information fromQuaternionAxes(const Information& information, RotationAxes to, const Rotation& measured) {
  return to == RotationAxes::Quaternion
             ? information
             : withAxesChanged(information, axesFromQuaternion(to, measured).inverse());
}

}  // namespace rotascope
