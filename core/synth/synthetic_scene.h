#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "rotascope/synth/generators.h"

namespace rotascope {

/// A scene, and which of its edges were made false. A random turn may still lie near the true one by chance.
struct SyntheticScene {
  Scene scene;
  /// Ascending.
  std::vector<EdgeIndex> false_edges;
};

/// The scene that synthesize() gives, and its outliers.
SyntheticScene synthesizeWithFalseEdges(const SynthOptions& options, const std::stop_token& stop = {});

/// These mean what they do in SynthOptions.
struct MeasurementOptions {
  double noise_rad = 0;
  double outlier_share = 0;
  std::uint64_t seed = 1;
};

/// Synthetic measurements on another scene's graph, of which only the ids, the names and each edge's two ends
/// are kept. The cameras are placed as for the kind "random". Throws as synthesize() does.
SyntheticScene synthesizeOnGraph(const Scene& source, const MeasurementOptions& options,
                                 const std::stop_token& stop = {});

}  // namespace rotascope
