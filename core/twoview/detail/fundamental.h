#pragma once

#include <optional>
#include <span>

#include "rotascope/twoview/focal_lengths.h"

namespace rotascope::twoview {

/// The given matrix if most matches lie within a few pixels of it, and otherwise that of the eight-point
/// method if they lie near that.
std::optional<Matrix3> fundamentalFor(std::span<const PixelMatch> matches,
                                      const std::optional<Matrix3>& given);

}  // namespace rotascope::twoview
