// The elimination order, and the fill that it predicts.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <vector>

#include "rotascope/linalg/sparsity_pattern.h"
#include "rotascope/support/factor_limits.h"

namespace rotascope::detail {

/// The predicted size of the Cholesky factor of a matrix with one row for each node.
struct FillEstimate {
  double entries = 0;
  double flops = 0;

  /// Whether the factor is affordable with `block` rows for each node.
  bool fits(const FactorLimits& limits, int block) const {
    return entries * block * block * sizeof(double) <= limits.max_bytes &&
           flopsWith(block) <= limits.max_flops;
  }
  double flopsWith(int block) const { return flops * block * block * block; }
};

/// The order in which to eliminate the nodes, for little fill.
struct Ordering {
  /// Empty where the fill was seen to be unaffordable without ordering.
  std::vector<NodeIndex> nodes;
  /// Whether the factor is simply taken as full.
  bool dense = false;
  FillEstimate fill;
};

/// Approximate minimum degree, from SuiteSparse. `depth` is that of a breadth-first search.
Ordering orderNodes(const SparsityPattern& pattern, const FactorLimits& limits, std::size_t depth);

}  // namespace rotascope::detail
