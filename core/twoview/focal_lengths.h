#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/twoview/lens.h"
#include "rotascope/twoview/relative_pose.h"

namespace rotascope {

using Pixel = std::array<float, 2>;
/// One point in the first image and in the second.
using PixelMatch = std::array<Pixel, 2>;

/// The rays of the matches that both lenses can see.
TwoViewProblem twoViewProblem(const Lens& first, const Lens& second, std::span<const PixelMatch> matches);

/// Two images, by the cameras that took them, which may be the same one.
struct FocalPair {
  std::size_t first = 0;
  std::size_t second = 0;
  /// x₂ᵀ F x₁ = 0 in pixels. Where it is missing or does not fit the matches, one is fitted to them.
  std::optional<Matrix3> fundamental;
  /// Whether a homography fits too, so that F is not unique.
  bool is_planar = false;
  std::vector<PixelMatch> matches;
};

struct FocalCamera {
  Lens lens;
  /// Whether its focal length is to be estimated.
  bool is_free = false;
  /// Whether its first radial coefficient is too. Left at zero, it would bend the focal length by several
  /// percent.
  bool fits_radial = false;
  /// Free cameras of one kind get one factor, except for those whose matches clearly want another.
  std::size_t kind = 0;
};

struct FocalEstimate {
  /// On the lens's own focal length.
  double factor = 1;
  double added_radial = 0;
  /// The factor's relative standard error, from the matches' noise and from how far the pairs disagree.
  /// Infinite where nothing determines it.
  double relative_error = std::numeric_limits<double>::infinity();
  /// The same for its ratio to the other factors of its kind.
  double error_within_kind = std::numeric_limits<double>::infinity();
  /// The pairs whose matches it rests on.
  std::size_t pairs = 0;
};

/// One estimate for each camera. First a search for the factors that bring the fundamental matrices nearest
/// to essential ones, then a robust fit of the matches' Sampson errors in pixels over all factors, radial
/// coefficients and relative poses together. Throws Cancelled.
std::vector<FocalEstimate> estimateFocalLengths(std::span<const FocalCamera> cameras,
                                                std::vector<FocalPair> pairs,
                                                const std::stop_token& stop = {});

}  // namespace rotascope
