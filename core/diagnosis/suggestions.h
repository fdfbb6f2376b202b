#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "rotascope/edit/edits.h"
#include "rotascope/graph/connectivity.h"

namespace rotascope {

// Greedy searches for changes that raise α_max on a connected graph. They need not find the best change, but
// each resulting value is computed on the changed graph. Both give nothing where the gain would be slight or
// the graph has more than kMaxEdgesForSuggestions. Both throw Cancelled.

constexpr std::size_t kMaxEdgesForSuggestions = 200'000;

struct CamerasToDrop {
  /// Ascending. What is left is connected.
  std::vector<CameraIndex> cameras;
  double alpha_max_rad = 0;
};

/// The cameras whose degrees are near the least, and at most `weak_degree`. Ascending.
std::vector<CameraIndex> weakestCameras(const CameraGraph& graph, double weak_degree);

/// Drops only cameras of at most `weak_degree`, at most a fifth of all, and no more than it takes to reach
/// `enough_rad`.
std::optional<CamerasToDrop> suggestCamerasToDrop(const CameraGraph& connected,
                                                  const Connectivity& connectivity, double weak_degree,
                                                  double enough_rad, const std::stop_token& stop = {});

struct PairsToMeasure {
  /// None is measured yet. In the order of choice.
  std::vector<CameraPair> pairs;
  /// The weight assumed for each: the graph's mean.
  double weight = 1;
  double alpha_max_rad = 0;
};

std::optional<PairsToMeasure> suggestPairsToMeasure(const CameraGraph& connected,
                                                    const Connectivity& connectivity,
                                                    const std::stop_token& stop = {});

}  // namespace rotascope
