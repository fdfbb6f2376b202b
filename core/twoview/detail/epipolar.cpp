#include "rotascope/twoview/detail/epipolar.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <opengv/relative_pose/CentralRelativeAdapter.hpp>
#include <opengv/relative_pose/methods.hpp>

#include "rotascope/geometry/eigen.h"

namespace rotascope::twoview {
namespace {

using Vector5d = Eigen::Matrix<double, 5, 1>;
using Matrix5d = Eigen::Matrix<double, 5, 5>;

/// With a the first ray turned into the second frame, b the second ray and t the translation, the Sampson
/// error is t · (a × b) / √(|t × a|² + |t × b|²).
struct SampsonTerms {
  SampsonTerms(const RelativePose& pose, const RayPair& pair)
      : a(pose.second_from_first * pair.first),
        normal(cross(a, pair.second)),
        a_along(dot(pose.translation, a)),
        b_along(dot(pose.translation, pair.second)),
        inverse_length(1 / std::sqrt(std::max(2 - a_along * a_along - b_along * b_along, 1e-12))),
        error(dot(pose.translation, normal) * inverse_length) {}

  Vector3 a;
  Vector3 normal;
  double a_along;
  double b_along;
  double inverse_length;
  double error;
};

/// Two unit vectors across a unit translation, by which it can tilt.
std::array<Vector3, 2> tiltsOf(const Vector3& translation) {
  const Vector3 across =
      cross(translation, std::abs(translation.x) < 0.5 ? Vector3{1, 0, 0} : Vector3{0, 1, 0});
  const Vector3 first = (1 / norm(across)) * across;
  return {first, cross(translation, first)};
}

/// The Gauss–Newton model at a pose. Its five unknowns turn the rotation and tilt the translation.
struct LocalModel {
  LocalModel(const RelativePose& at, std::span<const RayPair> rays, double scale_rad) : pose(at) {
    const Vector3& t = pose.translation;
    const std::array<Vector3, 2> tilts = tiltsOf(t);
    for (const RayPair& pair : rays) {
      const SampsonTerms terms(pose, pair);
      const double shrink = terms.error * terms.inverse_length;
      const Vector3 by_turn = cross(terms.a, cross(pair.second, t) + shrink * terms.a_along * t);
      const Vector3 by_tilt = terms.normal + shrink * (terms.a_along * terms.a + terms.b_along * pair.second);
      const Vector5d row = terms.inverse_length * Vector5d(by_turn.x, by_turn.y, by_turn.z,
                                                           dot(by_tilt, tilts[0]), dot(by_tilt, tilts[1]));
      const double damped = 1 + terms.error * terms.error / (scale_rad * scale_rad);
      cost += std::log(damped);
      const Vector5d weighted = row / damped;
      hessian.noalias() += weighted * row.transpose();
      gradient += terms.error * weighted;
    }
  }

  RelativePose pose;
  double cost = 0;
  Matrix5d hessian = Matrix5d::Zero();
  Vector5d gradient = Vector5d::Zero();
};

}  // namespace

RelativePose movedPose(const RelativePose& pose, std::span<const double, 5> step) {
  const std::array<Vector3, 2> tilts = tiltsOf(pose.translation);
  const Vector3 t = pose.translation + step[3] * tilts[0] + step[4] * tilts[1];
  return {(Rotation::fromAxisAngle({step[0], step[1], step[2]}) * pose.second_from_first).normalized(),
          (1 / norm(t)) * t};
}

double rotationVariance(const RelativePose& pose, std::span<const RayPair> rays, double scale_rad) {
  const Rotation turn = pose.second_from_first.normalized();
  Eigen::Matrix3d hessian = Eigen::Matrix3d::Zero();
  if (const double baseline = norm(pose.translation); baseline > 0) {
    const Matrix5d whole = LocalModel({turn, (1 / baseline) * pose.translation}, rays, scale_rad).hessian;
    const Eigen::Matrix<double, 3, 2> mixed = whole.topRightCorner<3, 2>();
    const Eigen::Matrix2d of_tilt = whole.bottomRightCorner<2, 2>();
    hessian = whole.topLeftCorner<3, 3>() - mixed * of_tilt.inverse() * mixed.transpose();
  } else {
    // Each pair of rays then measures the turn across itself, with the noise of both.
    for (const RayPair& pair : rays) {
      const Eigen::Vector3d ray = toEigen(pair.second);
      const double miss = norm(turn * pair.first - pair.second) / scale_rad;
      hessian += (Eigen::Matrix3d::Identity() - ray * ray.transpose()) / (2 + miss * miss);
    }
  }
  return hessian.inverse().trace();
}

std::vector<Matrix3> solveFivePoints(std::span<const RayPair, 5> rays) {
  opengv::bearingVectors_t first;
  opengv::bearingVectors_t second;
  for (const RayPair& pair : rays) {
    first.push_back(toEigen(pair.first));
    second.push_back(toEigen(pair.second));
  }
  std::vector<Matrix3> essentials;
  const opengv::relative_pose::CentralRelativeAdapter adapter(first, second);
  for (const opengv::complexEssential_t& solution : opengv::relative_pose::fivept_stewenius(adapter)) {
    // OpenGV's matrices satisfy x₁ᵀ E x₂ = 0.
    const Eigen::Matrix3d essential = solution.real().transpose();
    const bool is_real = solution.imag().squaredNorm() < 1e-6 * essential.squaredNorm();
    if (is_real && essential.allFinite()) essentials.push_back(toMatrix3(essential));
  }
  return essentials;
}

std::array<RelativePose, 4> posesOf(const Matrix3& essential) {
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(toEigen(essential), Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Matrix3d u = svd.matrixU() * svd.matrixU().determinant();
  const Eigen::Matrix3d v = svd.matrixV() * svd.matrixV().determinant();
  const Rotation quarter_turn = Rotation::fromAxisAngle({0, 0, std::numbers::pi / 2});
  const Rotation left = nearestRotation(u);
  const Rotation right = nearestRotation(v).inverse();
  const Rotation one = left * quarter_turn * right;
  const Rotation other = left * quarter_turn.inverse() * right;
  const Vector3 t = toVector3(u.col(2));
  return {{{one, t}, {one, -t}, {other, t}, {other, -t}}};
}

std::vector<double> epipolarErrorsRad(const RelativePose& pose, std::span<const RayPair> rays,
                                      double tolerance_rad) {
  std::vector<double> errors_rad;
  errors_rad.reserve(rays.size());
  for (const RayPair& pair : rays) {
    const SampsonTerms terms(pose, pair);
    // The depths d₁ and d₂ of d₂ b = d₁ a + t, each times the same positive number.
    const double cosine = dot(terms.a, pair.second);
    const bool in_front = cosine * terms.b_along > terms.a_along && terms.b_along > cosine * terms.a_along;
    const bool far_ahead = cosine > 0 && dot(terms.normal, terms.normal) < tolerance_rad * tolerance_rad;
    errors_rad.push_back(in_front || far_ahead ? std::abs(terms.error) : std::numbers::pi);
  }
  return errors_rad;
}

RelativePose refinePose(RelativePose pose, std::span<const RayPair> rays, double scale_rad, int most_steps) {
  LocalModel model(pose, rays, scale_rad);
  double damping = 1e-8;
  for (int attempt = 0; attempt < most_steps; ++attempt) {
    const Matrix5d damped = model.hessian + damping * model.hessian.trace() * Matrix5d::Identity();
    const Vector5d step = -damped.llt().solve(model.gradient);
    if (!step.allFinite() || step.head<3>().norm() < 1e-3 * scale_rad) break;
    const LocalModel next(movedPose(model.pose, std::span<const double, 5>(step.data(), 5)), rays, scale_rad);
    const bool is_better = next.cost < model.cost;
    if (is_better) model = next;
    damping *= is_better ? 0.1 : 100;
  }
  return model.pose;
}

}  // namespace rotascope::twoview
