// Sparse symmetric matrices of small square blocks.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <array>
#include <vector>

#include "rotascope/linalg/sparsity_pattern.h"
#include "rotascope/linalg/vectors.h"

namespace rotascope::detail {

/// A symmetric matrix of B×B blocks on a sparsity pattern. Blocks are stored by rows.
template <int B>
struct BlockMatrix {
  using Block = std::array<double, B * B>;

  /// All zero.
  explicit BlockMatrix(const SparsityPattern& on)
      : pattern(on), diagonal(on.nodeCount()), couplings(on.pairs().size()) {}

  Vectors operator*(const Vectors& vectors) const;

  SparsityPattern pattern;
  std::vector<Block> diagonal;
  /// Block (i, j) for each pair. Those of a repeated pair add up.
  std::vector<Block> couplings;
};

}  // namespace rotascope::detail
