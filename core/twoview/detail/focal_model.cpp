#include "rotascope/twoview/detail/focal_model.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "rotascope/support/quantile.h"
#include "rotascope/twoview/detail/epipolar.h"

namespace rotascope::twoview {
namespace {

/// A pixel's ray, and how that changes for one pixel to the right and one down.
struct PixelRay {
  Vector3 ray;
  Vector3 right;
  Vector3 down;
};

std::optional<PixelRay> pixelRay(const Lens& lens, const Pixel& pixel) {
  const std::optional<Vector3> ray = lens.ray(pixel[0], pixel[1]);
  const std::optional<Vector3> right = lens.ray(pixel[0] + 1.0, pixel[1]);
  const std::optional<Vector3> down = lens.ray(pixel[0], pixel[1] + 1.0);
  if (!ray || !right || !down) return std::nullopt;
  return PixelRay{*ray, *right - *ray, *down - *ray};
}

/// In pixels: an error in radians would shrink as the focal length grows, and so favour a long one.
double sampsonErrorPx(const RelativePose& pose, const PixelRay& first, const PixelRay& second) {
  const Vector3 in_second = cross(pose.translation, pose.second_from_first * first.ray);
  const Vector3 in_first = pose.second_from_first.inverse() * cross(second.ray, pose.translation);
  const auto slope_squared = [](const Vector3& line, const PixelRay& at) {
    return dot(line, at.right) * dot(line, at.right) + dot(line, at.down) * dot(line, at.down);
  };
  return dot(second.ray, in_second) /
         std::sqrt(slope_squared(in_first, first) + slope_squared(in_second, second) + 1e-30);
}

/// For forward differences, in radians and in logarithms.
constexpr double kDifferenceStep = 1e-5;

/// Through a lens, through one that is longer by kDifferenceStep, and through one that distorts more by as
/// much.
using RayVariants = std::array<PixelRay, 3>;

struct SeenMatch {
  RayVariants first;
  RayVariants second;
};

std::optional<RayVariants> rayVariants(const Lens& lens, const Pixel& pixel) {
  const std::optional<PixelRay> plain = pixelRay(lens, pixel);
  const std::optional<PixelRay> longer = pixelRay(lens.adjusted(1 + kDifferenceStep, 0), pixel);
  const std::optional<PixelRay> bent = pixelRay(lens.adjusted(1, kDifferenceStep), pixel);
  if (!plain || !longer || !bent) return std::nullopt;
  return RayVariants{*plain, *longer, *bent};
}

std::vector<SeenMatch> seenMatches(const Lens& first, const Lens& second,
                                   std::span<const PixelMatch> matches) {
  std::vector<SeenMatch> seen;
  for (const auto& [in_first, in_second] : matches) {
    const std::optional<RayVariants> one = rayVariants(first, in_first);
    const std::optional<RayVariants> other = rayVariants(second, in_second);
    if (one && other) seen.push_back({*one, *other});
  }
  return seen;
}

/// In the pose's five unknowns and then those of a FocalModel.
struct JointModel {
  JointModel(const RelativePose& pose, std::span<const SeenMatch> matches) {
    std::array<RelativePose, 5> moved;
    for (std::size_t k = 0; k < moved.size(); ++k) {
      std::array<double, 5> step{};
      step[k] = kDifferenceStep;
      moved[k] = movedPose(pose, step);
    }
    std::vector<double> sizes_px;
    for (const SeenMatch& match : matches)
      sizes_px.push_back(std::abs(sampsonErrorPx(pose, match.first[0], match.second[0])));
    // The pose can make five errors vanish. Of the rest σ is 1.5 times the median, and no detector is better
    // than a hundredth of a pixel.
    const double noise_px = std::max(1.5 * quantile(sizes_px, 0.5 + 2.5 / sizes_px.size()), 0.01);
    for (const SeenMatch& match : matches) {
      const double error_px = sampsonErrorPx(pose, match.first[0], match.second[0]);
      Eigen::Matrix<double, 9, 1> row;
      for (int k = 0; k < 5; ++k) row[k] = sampsonErrorPx(moved[k], match.first[0], match.second[0]);
      for (int k = 1; k <= 2; ++k) {
        row[4 + k] = sampsonErrorPx(pose, match.first[k], match.second[0]);
        row[6 + k] = sampsonErrorPx(pose, match.first[0], match.second[k]);
      }
      row = (row.array() - error_px) / kDifferenceStep;
      // Cauchy's loss is 95% efficient at 2.4 σ.
      const double weight = 1 / (noise_px * noise_px + std::pow(error_px / 2.4, 2));
      hessian.noalias() += weight * row * row.transpose();
      gradient += weight * error_px * row;
    }
  }

  Eigen::Matrix<double, 9, 9> hessian = Eigen::Matrix<double, 9, 9>::Zero();
  Eigen::Matrix<double, 9, 1> gradient = Eigen::Matrix<double, 9, 1>::Zero();
};

}  // namespace

std::optional<FocalModel> focalModel(const Lens& first, const Lens& second,
                                     std::span<const PixelMatch> matches, RelativePose& pose) {
  // Twice the unknowns, or the errors would say little about the noise.
  constexpr std::size_t kFewestMatches = 18;
  constexpr int kPoseSteps = 2;
  const std::vector<SeenMatch> seen = seenMatches(first, second, matches);
  if (seen.size() < kFewestMatches) return std::nullopt;
  FocalModel model;
  for (int round = 0; round < kPoseSteps; ++round) {
    const JointModel joint(pose, seen);
    const Eigen::LLT<Eigen::Matrix<double, 5, 5>> of_pose(joint.hessian.topLeftCorner<5, 5>());
    const Eigen::Matrix<double, 5, 1> step = -of_pose.solve(joint.gradient.head<5>());
    if (of_pose.info() != Eigen::Success || !step.allFinite()) return std::nullopt;
    pose = movedPose(pose, std::span<const double, 5>(step.data(), 5));
    for (int k = 0; k < 4; ++k) {
      const Eigen::Matrix<double, 5, 1> mixed = joint.hessian.col(5 + k).head<5>();
      const Eigen::Matrix<double, 5, 1> answer = of_pose.solve(mixed);
      model.hessian.col(k) =
          joint.hessian.col(5 + k).tail<4>() - joint.hessian.bottomLeftCorner<4, 5>() * answer;
      model.gradient[k] = joint.gradient[5 + k] + mixed.dot(step);
    }
  }
  return model.hessian.allFinite() && model.gradient.allFinite() ? std::optional(model) : std::nullopt;
}

}  // namespace rotascope::twoview
