#pragma once

#include "rotascope/geometry/random.h"
#include "rotascope/graph/camera_graph.h"

namespace rotascope::test {

struct SampleOptions {
  std::size_t cameras = 8;
  /// On top of a random spanning tree. Pairs may repeat.
  std::size_t extra_edges = 8;
  double noise_rad = 0.1;
  double outlier_share = 0;
  /// The largest weight over the smallest, at most.
  double weight_spread = 1;
};

/// A connected graph with edges in both directions.
CameraGraph sampleGraph(Random& random, const SampleOptions& options);

Rotations sampleRotations(Random& random, std::size_t count);

struct StationaryCycle {
  CameraGraph graph;
  Rotations rotations;
};

/// A cycle, and rotations at which every residual is the same turn by `residual_rad`.
StationaryCycle cycleWithResidual(std::size_t cameras, double residual_rad);

/// Every pair, measured as the identity.
CameraGraph completeGraph(std::size_t cameras);

}  // namespace rotascope::test
