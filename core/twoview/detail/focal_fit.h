#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/twoview/focal_lengths.h"

namespace rotascope::twoview {

/// Fits one factor and one radial coefficient for each group of free cameras, from `starts`, which has an
/// entry for each group. `groups` has one for each camera.
std::vector<FocalEstimate> fitFocalGroups(std::span<const FocalCamera> cameras,
                                          std::span<const FocalPair> pairs,
                                          std::span<const std::size_t> groups,
                                          std::span<const FocalEstimate> starts, const std::stop_token& stop);

}  // namespace rotascope::twoview
