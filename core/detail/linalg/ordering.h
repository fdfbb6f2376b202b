#pragma once

#include <vector>

#include "rotascope/graph/adjacency.h"
#include "rotascope/support/factor_limits.h"

namespace rotascope::detail {

/// The predicted size of the Cholesky factor of a matrix with one row for each camera.
struct FillEstimate {
  double entries = 0;
  double flops = 0;

  /// Whether the factor is affordable with `block` rows for each camera.
  bool fits(const FactorLimits& limits, int block) const {
    return entries * block * block * sizeof(double) <= limits.max_bytes &&
           flopsWith(block) <= limits.max_flops;
  }
  double flopsWith(int block) const { return flops * block * block * block; }
};

/// The order in which to eliminate the cameras, for little fill.
struct Ordering {
  /// Empty where the fill was seen to be unaffordable without ordering.
  std::vector<CameraIndex> cameras;
  /// Whether the factor is simply taken as full.
  bool dense = false;
  FillEstimate fill;
};

/// Approximate minimum degree, from SuiteSparse. `depth` is that of a breadth-first search.
Ordering orderCameras(const Adjacency& adjacency, const FactorLimits& limits, std::size_t depth);

}  // namespace rotascope::detail
