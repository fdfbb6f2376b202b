#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "rotascope/geometry/rotation.h"

namespace rotascope {

/// One point as two cameras see it: a unit ray in each one's frame.
struct RayPair {
  Vector3 first;
  Vector3 second;
};

/// x₂ = second_from_first · x₁ + translation.
struct RelativePose {
  Rotation second_from_first;
  /// Of unit length, or zero where the cameras share their centre.
  Vector3 translation;
};

struct TwoViewProblem {
  /// More rays than this add time and little accuracy.
  static constexpr std::size_t kEnoughRays = 1000;

  std::vector<RayPair> rays;
  /// A pair of rays further than this from the epipolar geometry is an outlier.
  double max_error_rad = 0.004;
  /// Estimates that are already known, for calibrated rays: x₂ᵀ E x₁ = 0 and x₂ ∝ H x₁. They are tried beside
  /// the minimal samples, so a poor one does no harm.
  std::vector<Matrix3> essentials;
  std::optional<Matrix3> homography;
};

/// Five-point RANSAC, then a robust fit of the Sampson error. Copes with planar scenes and with pure
/// rotation. The same problem gives the same pose. Nothing where fewer than eight pairs, or than a quarter,
/// agree.
std::optional<RelativePose> estimateRelativePose(TwoViewProblem problem);

/// How precisely the rays determine a pose's rotation: 1 / tr H⁻¹, where H is the Hessian of their Sampson
/// errors in the rotation, with the translation marginalised. The errors are in units of `max_error_rad`, and
/// outliers fade under a Cauchy loss. 0 where the rays determine nothing.
double rotationPrecision(const RelativePose& pose, const TwoViewProblem& problem);

/// COLMAP's four pixels, within what is sensible for any calibration.
double maxEpipolarErrorRad(double first_focal_px, double second_focal_px);

}  // namespace rotascope
