#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/formats/detail/pose_graph.h"

namespace rotascope::io {
namespace {

constexpr auto kPoseTags = [] {
  using enum Dialect;
  using enum PoseSpelling;
  using Order = InformationLayout;
  return std::to_array<PoseTag>({
      {"EDGE_SE3:QUAT", G2o, Quaternion, "VERTEX_SE3:QUAT"},
      {"EDGE_SE2", G2o, Planar, "VERTEX_SE2", Order::Planar},
      {"VERTEX_SE3:QUAT", G2o, Quaternion},
      {"VERTEX_SE2", G2o, Planar},
      {"EDGE_SE3_SWITCHABLE", G2o, Quaternion, "VERTEX_SE3:QUAT", Order::Spatial, true},
      {"EDGE_SE2_SWITCHABLE", G2o, Planar, "VERTEX_SE2", Order::Planar, true},
      {"EDGE_SE3:EXPMAP", G2o, Quaternion, "VERTEX_SE3:EXPMAP", Order::RotationFirst},
      {"VERTEX_SE3:EXPMAP", G2o, Quaternion},
      {"EDGE_SIM3:EXPMAP", G2o, Similarity, "VERTEX_SIM3:EXPMAP", Order::RotationFirstWithScale},
      {"VERTEX_SIM3:EXPMAP", G2o, Similarity},
      {"EDGE_SE3", G2o, RollPitchYaw, "VERTEX_SE3"},
      {"VERTEX_SE3", G2o, RollPitchYaw},
      {"EDGE3", Toro, RollPitchYaw, "VERTEX3"},
      {"VERTEX3", Toro, RollPitchYaw},
      {"EDGE2", Toro, Planar, "VERTEX2", Order::ToroPlanar},
      {"VERTEX2", Toro, Planar},
      {"EDGE", Toro, Planar, "VERTEX", Order::ToroPlanar},
      {"VERTEX", Toro, Planar},
      {"ODOMETRY", Toro, Planar, "VERTEX2", Order::PlanarRoot},
  });
}();

/// What the exponential of a similarity does to its translation part: the mean of exp(τ (σ + ω×)) over τ from
/// 0 to 1.
Eigen::Matrix3d similarityJacobian(const Vector3& axis_angle_rad, double log_scale) {
  const auto mean = [](std::complex<double> z) {
    return std::abs(z) < 1e-6 ? 1.0 + z / 2.0 : (std::exp(z) - 1.0) / z;
  };
  const std::complex<double> across = mean({log_scale, norm(axis_angle_rad)});
  const Eigen::Vector3d axis = toEigen(axis_angle_rad).normalized();
  const Eigen::Matrix3d turn =
      toEigen(Matrix3{0, -axis.z(), axis.y(), axis.z(), 0, -axis.x(), -axis.y(), axis.x(), 0});
  return across.real() * Eigen::Matrix3d::Identity() + across.imag() * turn +
         (mean(log_scale).real() - across.real()) * axis * axis.transpose();
}

double yawRad(const Rotation& rotation) {
  return rotation.w < 0 ? 2 * std::atan2(-rotation.z, -rotation.w) : 2 * std::atan2(rotation.z, rotation.w);
}

Vector3 rollPitchYawRad(const Rotation& rotation) {
  const Matrix3 m = rotation.matrix();
  const double yaw = std::atan2(m[3], m[0]);
  // The other two follow from what the yaw leaves, which holds at a pitch of 90° too.
  const Matrix3 rest = (Rotation::fromAxisAngle({0, 0, -yaw}) * rotation).matrix();
  return {std::atan2(-rest[5], rest[4]), std::atan2(-rest[6], rest[0]), yaw};
}

}  // namespace

const PoseTag* findPoseTag(std::string_view word) {
  const auto* found = std::ranges::find(kPoseTags, word, &PoseTag::tag);
  return found == kPoseTags.end() ? nullptr : found;
}

bool beginsPoseTag(std::string_view word) {
  return std::ranges::any_of(kPoseTags, [&](const PoseTag& known) { return known.tag.starts_with(word); });
}

const PoseTag& plainEdgeTag(bool planar) {
  return kPoseTags[planar ? 1 : 0];
}

SpelledPose readSpelledPose(Line& line, PoseSpelling spelling, QuaternionOrder order) {
  switch (spelling) {
    case PoseSpelling::Quaternion:
      return {line.vector3(), line.quaternion(order)};
    case PoseSpelling::Planar:
      return {{line.real(), line.real(), 0}, Rotation::fromAxisAngle({0, 0, line.real()})};
    case PoseSpelling::RollPitchYaw: {
      const Vector3 position = line.vector3();
      const auto [roll, pitch, yaw] = line.vector3();
      return {position, Rotation::fromAxisAngle({0, 0, yaw}) * Rotation::fromAxisAngle({0, pitch, 0}) *
                            Rotation::fromAxisAngle({roll, 0, 0})};
    }
    case PoseSpelling::Similarity: {
      const Vector3 turn = line.vector3();
      const Vector3 shift = line.vector3();
      const double log_scale = line.real();
      return {toVector3(similarityJacobian(turn, log_scale) * toEigen(shift)), Rotation::fromAxisAngle(turn),
              log_scale};
    }
  }
  return {};
}

void writeSpelledPose(const SpelledPose& pose, PoseSpelling spelling, TextOutput& output) {
  switch (spelling) {
    case PoseSpelling::Quaternion:
      return output.fields(pose.position, Xyzw{pose.rotation});
    case PoseSpelling::Planar:
      return output.fields(pose.position.x, pose.position.y, yawRad(pose.rotation));
    case PoseSpelling::RollPitchYaw:
      return output.fields(pose.position, rollPitchYawRad(pose.rotation));
    case PoseSpelling::Similarity: {
      const Vector3 turn = pose.rotation.axisAngleRad();
      return output.fields(
          turn, toVector3(similarityJacobian(turn, pose.log_scale).inverse() * toEigen(pose.position)),
          pose.log_scale);
    }
  }
}

std::vector<std::optional<std::size_t>> informationIndices(InformationLayout layout) {
  using enum InformationLayout;
  if (layout == ToroPlanar) {
    return {informationIndex(0, 0), informationIndex(0, 1), informationIndex(1, 1),
            informationIndex(5, 5), informationIndex(0, 5), informationIndex(1, 5)};
  }
  // For each row of the layout, that of an Information.
  constexpr std::size_t kScale = 6;
  std::vector<std::size_t> rows{0, 1, 5};
  if (layout == Spatial) rows = {0, 1, 2, 3, 4, 5};
  if (layout == RotationFirst) rows = {3, 4, 5, 0, 1, 2};
  if (layout == RotationFirstWithScale) rows = {3, 4, 5, 0, 1, 2, kScale};
  std::vector<std::optional<std::size_t>> indices;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = row; column < rows.size(); ++column) {
      const auto [upper, lower] = std::minmax(rows[row], rows[column]);
      indices.push_back(lower == kScale ? std::nullopt : std::optional(informationIndex(upper, lower)));
    }
  }
  return indices;
}

}  // namespace rotascope::io
