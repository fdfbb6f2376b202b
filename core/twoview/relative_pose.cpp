#include "rotascope/twoview/relative_pose.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>

#include "rotascope/geometry/eigen.h"
#include "rotascope/geometry/random.h"
#include "rotascope/support/quantile.h"
#include "rotascope/twoview/detail/epipolar.h"

namespace rotascope {
namespace twoview {
namespace {

constexpr std::size_t kFewestInliers = 8;
/// Candidates are compared on this many pairs.
constexpr std::size_t kScoringRays = 96;

struct Candidate {
  RelativePose pose;
  double cost = 0;
  std::size_t inliers = 0;
};

/// Keeps the best few poses that differ, since a narrow or nearly planar scene has several local minima.
class PoseSearch {
 public:
  PoseSearch(std::span<const RayPair> rays, double max_error_rad)
      : rays_(rays),
        scoring_(rays.first(std::min(rays.size(), kScoringRays))),
        max_error_rad_(max_error_rad) {}

  void tryEssential(const Matrix3& essential) {
    if (!std::ranges::all_of(essential, [](double entry) { return std::isfinite(entry); })) return;
    // A few points tell which of the four poses has them in front.
    const std::span<const RayPair> few = scoring_.first(std::min<std::size_t>(scoring_.size(), 16));
    const auto behind = [&](const RelativePose& pose) {
      return std::ranges::count(epipolarErrorsRad(pose, few, 0), std::numbers::pi);
    };
    const std::array<RelativePose, 4> poses = posesOf(essential);
    std::array<std::ptrdiff_t, 4> counts{};
    std::ranges::transform(poses, counts.begin(), behind);
    const RelativePose& pose = poses[std::ranges::min_element(counts) - counts.begin()];
    keep(scored(pose));
    // Without parallax the count says nothing, and the other rotation is half a turn away.
    const RelativePose& twisted = poses[(&pose - poses.data() + 2) % 4];
    if (dot(twisted.second_from_first * few[0].first, few[0].second) > std::cos(10 * max_error_rad_)) {
      keep(scored(twisted));
    }
  }

  /// Five points that fit a homography exactly have its two poses among their solutions.
  void tryHomography(const Matrix3& h) {
    std::array<RayPair, 5> sample = draw();
    for (RayPair& pair : sample) {
      const Vector3 mapped = toVector3(toEigen(h) * toEigen(pair.first));
      if (!std::isnormal(norm(mapped))) return;
      pair.second = std::copysign(1 / norm(mapped), dot(mapped, pair.second)) * mapped;
    }
    for (const Matrix3& essential : solveFivePoints(sample)) tryEssential(essential);
  }

  void sample() {
    // Few rays leave more local minima.
    const int fewest_samples = rays_.size() < kScoringRays ? 10 : 6;
    constexpr int kMostSamples = 300;
    double all_missed = 1;
    for (int drawn = 1; drawn <= kMostSamples && (drawn <= fewest_samples || all_missed > 1e-3); ++drawn) {
      for (const Matrix3& essential : solveFivePoints(draw())) tryEssential(essential);
      const double share = best_.empty() ? 0 : static_cast<double>(best_[0].inliers) / scoring_.size();
      all_missed = std::pow(1 - std::pow(share, 5), drawn);
    }
  }

  std::optional<RelativePose> polishedBest() {
    if (best_.empty()) return std::nullopt;
    for (Candidate& candidate : best_) candidate = polished(candidate);
    best_.push_back(polished(scored(depthReversed(std::ranges::min(best_, {}, &Candidate::cost).pose))));
    std::ranges::sort(best_, {}, &Candidate::cost);
    // A plane can have two poses that fit alike. In one it faces the cameras, and in the other they graze it.
    // Photographs of walls and of the ground from above are the first kind.
    const double inlier_cost = best_[0].cost - (scoring_.size() - best_[0].inliers) * max_error_rad_;
    for (const Candidate& rival : std::span(best_).subspan(1)) {
      const bool fits_alike = rival.cost <= best_[0].cost + 0.2 * inlier_cost + 1e-9;
      if (fits_alike && 2 * depthSpread(rival.pose) < depthSpread(best_[0].pose)) return rival.pose;
    }
    return best_[0].pose;
  }

 private:
  Candidate polished(const Candidate& candidate) const {
    // The largest error is about four times the noise.
    const RelativePose pose = refinePose(candidate.pose, scoring_, max_error_rad_ / 4, 10);
    // The Sampson error is blind to the sign of the translation.
    const std::array tried{candidate, scored(pose), scored({pose.second_from_first, -pose.translation})};
    return std::ranges::min(tried, {}, &Candidate::cost);
  }

  /// From 0, where the points are equally far from the first camera, to 1.
  double depthSpread(const RelativePose& pose) const {
    std::vector<double> nearness;
    for (const auto& [first, second] : scoring_) {
      nearness.push_back(norm(cross(pose.second_from_first * first, second)) /
                         (norm(cross(pose.translation, second)) + 1e-12));
    }
    const double far = quantile(nearness, 0.2);
    const double near = quantile(nearness, 0.8);
    return (near - far) / (near + far + 1e-12);
  }

  /// A distant object looks much the same turned inside out, and seen from a camera that went round the other
  /// way.
  RelativePose depthReversed(const RelativePose& pose) const {
    RayPair sum;
    for (const RayPair& pair : scoring_) sum = {sum.first + pair.first, sum.second + pair.second};
    if (!(norm(sum.first) > 1 && norm(sum.second) > 1)) return pose;
    const auto half_turn = [](const Vector3& axis) {
      return Rotation{0, axis.x, axis.y, axis.z}.normalized();
    };
    return {half_turn(sum.second) * pose.second_from_first * half_turn(sum.first),
            half_turn(sum.second) * pose.translation};
  }

  std::array<RayPair, 5> draw() {
    std::array<std::size_t, 5> chosen{};
    std::array<RayPair, 5> sample;
    for (std::size_t k = 0; k < sample.size();) {
      chosen[k] = random_.below(rays_.size());
      sample[k] = rays_[chosen[k]];
      if (std::find(chosen.begin(), chosen.begin() + k, chosen[k]) == chosen.begin() + k) ++k;
    }
    return sample;
  }

  Candidate scored(const RelativePose& pose) const {
    Candidate candidate{pose};
    for (const double error_rad : epipolarErrorsRad(pose, scoring_, max_error_rad_)) {
      candidate.cost += std::min(error_rad, max_error_rad_);
      candidate.inliers += error_rad < max_error_rad_;
    }
    return candidate;
  }

  void keep(const Candidate& candidate) {
    const auto alike = std::ranges::find_if(best_, [&](const Candidate& other) {
      return std::abs(dot(other.pose.translation, candidate.pose.translation)) > 0.98 &&
             angleBetweenRad(other.pose.second_from_first, candidate.pose.second_from_first) < toRadians(2);
    });
    if (alike == best_.end()) {
      best_.push_back(candidate);
    } else if (candidate.cost < alike->cost) {
      *alike = candidate;
    }
    std::ranges::sort(best_, {}, &Candidate::cost);
    constexpr std::size_t kKept = 4;
    if (best_.size() > kKept) best_.pop_back();
  }

  std::span<const RayPair> rays_;
  std::span<const RayPair> scoring_;
  double max_error_rad_;
  Random random_{1};
  std::vector<Candidate> best_;
};

/// The pairs that agree with a pose, and their median error.
std::pair<std::vector<RayPair>, double> inliersOf(const RelativePose& pose, const TwoViewProblem& problem) {
  std::vector<double> errors_rad = epipolarErrorsRad(pose, problem.rays, problem.max_error_rad);
  const auto is_outlier = [&](double error_rad) { return !(error_rad < problem.max_error_rad); };
  std::vector<RayPair> inliers;
  for (std::size_t k = 0; k < errors_rad.size(); ++k) {
    if (!is_outlier(errors_rad[k])) inliers.push_back(problem.rays[k]);
  }
  std::erase_if(errors_rad, is_outlier);
  // Exact data has no noise to measure.
  return {std::move(inliers), errors_rad.empty() ? 0 : std::max(medianOf(errors_rad), 1e-12)};
}

/// The rotation, if it alone explains the rays as well as the noise allows. An epipolar fit would then have a
/// translation at its disposal to mimic part of the turn.
std::optional<Rotation> pureRotation(Rotation turn, std::span<const RayPair> rays,
                                     double median_sampson_rad) {
  std::vector<double> errors_rad(rays.size());
  const auto measure = [&] {
    std::ranges::transform(rays, errors_rad.begin(),
                           [&](const RayPair& pair) { return norm(turn * pair.first - pair.second); });
    return medianOf(errors_rad);
  };
  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds; ++round) {
    const double scale_rad = 2 * measure() + 1e-12;
    if (round > 0 && scale_rad > 40 * median_sampson_rad) return std::nullopt;
    Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
    for (std::size_t k = 0; k < rays.size(); ++k) {
      const double weight = 1 / (1 + std::pow(errors_rad[k] / scale_rad, 2));
      sum += toEigen(rays[k].second) * toEigen(weight * rays[k].first).transpose();
    }
    turn = nearestRotation(sum);
  }
  // For Gaussian noise and no parallax, the median distance is 2.5 times the median Sampson error.
  return measure() < 3.3 * median_sampson_rad ? std::optional(turn) : std::nullopt;
}

}  // namespace
}  // namespace twoview

std::optional<RelativePose> estimateRelativePose(TwoViewProblem problem) {
  std::vector<RayPair>& rays = problem.rays;
  const std::size_t needed = std::max(twoview::kFewestInliers, rays.size() / 4);
  if (rays.size() < needed) return std::nullopt;
  // Matches come sorted by place or by quality, and the first ones must be a fair sample.
  Random random(1);
  for (std::size_t k = 0; k < std::min(rays.size(), twoview::kScoringRays); ++k) {
    std::swap(rays[k], rays[k + random.below(rays.size() - k)]);
  }

  twoview::PoseSearch search(rays, problem.max_error_rad);
  for (const Matrix3& essential : problem.essentials) search.tryEssential(essential);
  if (problem.homography) search.tryHomography(*problem.homography);
  search.sample();
  const std::optional<RelativePose> found = search.polishedBest();
  if (!found) return std::nullopt;

  const auto [first_inliers, first_median_rad] = twoview::inliersOf(*found, problem);
  if (first_inliers.size() < needed) return std::nullopt;
  // Cauchy's loss is 95% efficient at 2.4 σ, and σ is 1.5 times the median.
  const RelativePose pose = twoview::refinePose(*found, first_inliers, 3.5 * first_median_rad, 20);
  const auto [inliers, median_rad] = twoview::inliersOf(pose, problem);
  if (inliers.size() < needed) return found;
  if (const auto turn = twoview::pureRotation(pose.second_from_first, inliers, median_rad))
    return RelativePose{*turn, {}};
  return pose;
}

double rotationPrecision(const RelativePose& pose, const TwoViewProblem& problem) {
  const double variance = twoview::rotationVariance(pose, problem.rays, problem.max_error_rad);
  return std::isnormal(variance) && variance > 0 ? 1 / (variance * std::pow(problem.max_error_rad, 2)) : 0;
}

double maxEpipolarErrorRad(double first_focal_px, double second_focal_px) {
  return std::clamp(2 / first_focal_px + 2 / second_focal_px, 1e-4, 0.02);
}

}  // namespace rotascope
