#pragma once

#include <Eigen/Core>
#include <optional>

#include "rotascope/twoview/focal_lengths.h"

namespace rotascope::twoview {

/// The Gauss–Newton model of one pair's robust Sampson errors. Its unknowns are the logarithm of the focal
/// length and the first radial coefficient, of the first lens and then of the second. The pose is
/// marginalised, and the errors are in units of their own noise.
struct FocalModel {
  Eigen::Matrix4d hessian = Eigen::Matrix4d::Zero();
  Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
};

/// Moves the pose to where it fits these lenses. Nothing where too few matches are left or they determine no
/// pose.
std::optional<FocalModel> focalModel(const Lens& first, const Lens& second,
                                     std::span<const PixelMatch> matches, RelativePose& pose);

}  // namespace rotascope::twoview
