#include "rotascope/positions/triangulation.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <cmath>

#include "rotascope/geometry/eigen.h"
#include "rotascope/positions/nearest_point.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/quantile.h"

namespace rotascope {
namespace {

/// Below this, the half degree by which a good rotation may be off changes the depth by over a tenth.
constexpr double kLeastParallaxRad = toRadians(5);
/// About a pixel. A smaller miss is no reason to prefer one ray to another.
constexpr double kLeastMissScaleRad = 1e-3;

struct WorldRay {
  CameraIndex camera = 0;
  Vector3 direction;
};

/// A track's rays in the world's frame. Empty where they are too nearly parallel.
std::vector<WorldRay> worldRaysOf(const Track& track, std::span<const Rotation> world_from_camera) {
  std::vector<WorldRay> rays;
  bool has_parallax = false;
  for (const Sighting& sighting : track.sightings) {
    const Vector3 direction = world_from_camera[sighting.camera] * sighting.ray;
    for (const WorldRay& other : rays)
      has_parallax = has_parallax || dot(other.direction, direction) < std::cos(kLeastParallaxRad);
    rays.push_back({sighting.camera, direction});
  }
  if (!has_parallax) rays.clear();
  return rays;
}

Eigen::Matrix3d projectorAcross(const Vector3& direction) {
  return Eigen::Matrix3d::Identity() - toEigen(direction) * toEigen(direction).transpose();
}

/// The chord between a ray and the direction to the point, which is their angle while that is small.
double missRad(const WorldRay& ray, const Vector3& to_point) {
  return norm(1 / norm(to_point) * to_point - ray.direction);
}

/// Cauchy's, so that a false match counts for little.
double weightOfMiss(double miss_rad, double scale_rad) {
  return 1 / (1 + miss_rad * miss_rad / (scale_rad * scale_rad));
}

struct Meeting {
  Vector3 point;
  /// Of the median ray, or the worse of two.
  double miss_rad = 0;
};

/// Least squares on the distances from the rays, reweighted into their angles.
std::optional<Meeting> meetingOf(std::span<const WorldRay> rays, std::span<const Vector3> positions) {
  constexpr int kRounds = 3;
  if (rays.empty()) return {};
  Meeting meeting;
  std::vector<double> misses_rad(rays.size());
  for (int round = 0; round < kRounds; ++round) {
    NearestPoint nearest;
    for (std::size_t k = 0; k < rays.size(); ++k) {
      const Vector3& origin = positions[rays[k].camera];
      const Vector3 to_point = meeting.point - origin;
      const double weight = round == 0 ? 1
                                       : weightOfMiss(misses_rad[k], meeting.miss_rad + kLeastMissScaleRad) /
                                             dot(to_point, to_point);
      nearest.add(weight * projectorAcross(rays[k].direction), origin);
    }
    meeting.point = nearest.solve();
    for (std::size_t k = 0; k < rays.size(); ++k) {
      misses_rad[k] = missRad(rays[k], meeting.point - positions[rays[k].camera]);
      if (!std::isfinite(misses_rad[k])) return {};
    }
    meeting.miss_rad = medianOf(misses_rad);
  }
  // A chord of √2 is a right angle.
  return meeting.miss_rad < std::numbers::sqrt2 ? std::optional(meeting) : std::nullopt;
}

struct Meetings {
  std::vector<std::optional<Meeting>> of_tracks;
  /// A track without a meeting counts as the worst. Infinite where that is most of those with rays.
  double median_miss_rad = INFINITY;
};

Meetings meetingsOf(const std::vector<std::vector<WorldRay>>& tracks, std::span<const Vector3> positions,
                    const std::stop_token& stop) {
  throwIfStopped(stop);
  Meetings meetings;
  std::vector<double> misses_rad;
  for (const std::vector<WorldRay>& rays : tracks) {
    const std::optional<Meeting>& meeting = meetings.of_tracks.emplace_back(meetingOf(rays, positions));
    if (!rays.empty()) misses_rad.push_back(meeting ? meeting->miss_rad : INFINITY);
  }
  if (!misses_rad.empty()) meetings.median_miss_rad = medianOf(std::move(misses_rad));
  return meetings;
}

/// One damped Gauss–Newton step on the rays' misses, with the points eliminated by Schur's complement.
std::vector<Vector3> steppedPositions(const std::vector<std::vector<WorldRay>>& tracks,
                                      const Meetings& meetings, std::vector<Vector3> positions,
                                      double damping) {
  const auto size = static_cast<Eigen::Index>(3 * positions.size());
  const double scale_rad = 2 * meetings.median_miss_rad + kLeastMissScaleRad;
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd descent = Eigen::VectorXd::Zero(size);
  std::vector<Eigen::Matrix3d> curvatures;
  for (std::size_t t = 0; t < tracks.size(); ++t) {
    const std::optional<Meeting>& meeting = meetings.of_tracks[t];
    if (!meeting) continue;
    const std::vector<WorldRay>& rays = tracks[t];
    curvatures.clear();
    Eigen::Matrix3d point_curvature = Eigen::Matrix3d::Zero();
    Eigen::Vector3d point_descent = Eigen::Vector3d::Zero();
    for (const WorldRay& ray : rays) {
      const Vector3 to_point = meeting->point - positions[ray.camera];
      const double distance = norm(to_point);
      const Eigen::Matrix3d term = weightOfMiss(missRad(ray, to_point), scale_rad) / distance *
                                   projectorAcross(1 / distance * to_point);
      const Eigen::Vector3d pull = term * toEigen(ray.direction);
      point_curvature += curvatures.emplace_back(term / distance);
      point_descent += pull;
      normal.block<3, 3>(3L * ray.camera, 3L * ray.camera) += curvatures.back();
      descent.segment<3>(3L * ray.camera) -= pull;
    }
    point_curvature.diagonal().array() += 1e-9 * point_curvature.trace();
    const Eigen::Matrix3d inverse = point_curvature.inverse();
    for (std::size_t a = 0; a < rays.size(); ++a) {
      const Eigen::Matrix3d through_point = curvatures[a] * inverse;
      descent.segment<3>(3L * rays[a].camera) += through_point * point_descent;
      for (std::size_t b = 0; b < rays.size(); ++b) {
        // The factorisation reads the lower triangle only.
        if (rays[b].camera <= rays[a].camera)
          normal.block<3, 3>(3L * rays[a].camera, 3L * rays[b].camera) -= through_point * curvatures[b];
      }
    }
  }
  // It also holds what no ray does: the scene's place and size, and cameras without a track.
  normal.diagonal().array() += damping * normal.trace() / static_cast<double>(size);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(normal);
  if (factor.info() != Eigen::Success) return positions;
  const Eigen::VectorXd step = factor.solve(descent);
  for (Eigen::Index k = 0; 3 * k < size && step.allFinite(); ++k)
    positions[k] += toVector3(step.segment<3>(3 * k));
  return positions;
}

}  // namespace

std::vector<Vector3> refinePositions(std::span<const Track> tracks,
                                     std::span<const Rotation> world_from_camera,
                                     std::vector<Vector3> positions, const std::stop_token& stop) {
  // These keep it to a fraction of a second, since it runs for each step of a solve that is shown.
  constexpr std::size_t kMostCameras = 300;
  constexpr std::size_t kTracksPerCamera = 100;
  constexpr int kSteps = 12;
  if (positions.size() > kMostCameras) return positions;
  std::vector<std::vector<WorldRay>> sample;
  for (std::size_t k = 0; k < tracks.size(); k += tracks.size() / (kTracksPerCamera * positions.size()) + 1)
    sample.push_back(worldRaysOf(tracks[k], world_from_camera));

  Meetings meetings = meetingsOf(sample, positions, stop);
  double damping = 1e-3;
  for (int step = 0; step < kSteps && std::isfinite(meetings.median_miss_rad); ++step) {
    std::vector<Vector3> moved = steppedPositions(sample, meetings, positions, damping);
    Meetings after = meetingsOf(sample, moved, stop);
    if (after.median_miss_rad < meetings.median_miss_rad) {
      positions = std::move(moved);
      meetings = std::move(after);
    } else {
      damping *= 10;
    }
  }
  return positions;
}

std::vector<std::optional<Vector3>> triangulate(std::span<const Track> tracks,
                                                std::span<const Rotation> world_from_camera,
                                                std::span<const Vector3> positions,
                                                const std::stop_token& stop) {
  // In medians. Wrong rotations raise the median, so this takes out false matches and hides no bend.
  constexpr double kLargestMiss = 3;
  std::vector<std::vector<WorldRay>> rays;
  for (const Track& track : tracks) rays.push_back(worldRaysOf(track, world_from_camera));
  const Meetings meetings = meetingsOf(rays, positions, stop);
  std::vector<std::optional<Vector3>> points;
  for (const std::optional<Meeting>& meeting : meetings.of_tracks) {
    const bool meets =
        meeting && meeting->miss_rad <= kLargestMiss * meetings.median_miss_rad + kLeastMissScaleRad;
    points.push_back(meets ? std::optional(meeting->point) : std::nullopt);
  }
  return points;
}

}  // namespace rotascope
