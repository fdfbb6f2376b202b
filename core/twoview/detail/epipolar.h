#pragma once

#include <array>
#include <span>
#include <vector>

#include "rotascope/twoview/relative_pose.h"

namespace rotascope::twoview {

/// The essential matrices that fit five pairs of rays.
std::vector<Matrix3> solveFivePoints(std::span<const RayPair, 5> rays);

/// The four poses of an essential matrix, or of the one nearest to any matrix that is finite.
std::array<RelativePose, 4> posesOf(const Matrix3& essential);

/// For each pair, the Sampson approximation of its angle from the epipolar geometry, or π where the point
/// would lie behind a camera. Rays that are parallel within `tolerance_rad` show a point that is far ahead.
std::vector<double> epipolarErrorsRad(const RelativePose& pose, std::span<const RayPair> rays,
                                      double tolerance_rad);

/// Levenberg–Marquardt on the Sampson errors, under a Cauchy loss of the given scale.
RelativePose refinePose(RelativePose pose, std::span<const RayPair> rays, double scale_rad, int most_steps);

/// The trace of the rotation's covariance under that loss, for errors of variance 1. Not a positive number
/// where the rays do not determine the rotation.
double rotationVariance(const RelativePose& pose, std::span<const RayPair> rays, double scale_rad);

/// Turns the rotation by the first three numbers of a step, and tilts the translation by the last two.
RelativePose movedPose(const RelativePose& pose, std::span<const double, 5> step);

}  // namespace rotascope::twoview
