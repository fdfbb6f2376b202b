// The entries of A⁻¹ on the pattern of A, from A's Cholesky factor L, by Takahashi's recurrence: with l the
// part of column c below the diagonal, divided by L_cc,
//
//     Z_(>c, c) = −Z_(>c, >c) l,        Z_cc = 1 / L_cc² − lᵀ Z_(>c, c)
//
// It needs Z on the pattern of L only. docs/consistency.md, "Redundancy and miss", says what it is for.

#include <algorithm>

#include "rotascope/linalg/cholesky.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

/// out = −block · in, for a square block of `size` columns that are `stride` apart. Writes up to one pack
/// past the end of `out`, and reads as far past each column.
template <int Width>
ROTASCOPE_INLINE inline void multiplyNegated(const double* block, std::size_t stride, int size,
                                             const double* in, double* out) {
  int row = 0;
  for (; row + 4 * Width <= size; row += 4 * Width) {
    Pack<Width> sums[4]{};
    for (int k = 0; k < size; ++k) {
#pragma GCC unroll 4
      for (int p = 0; p < 4; ++p) sums[p] -= in[k] * load<Width>(block + k * stride + row + p * Width);
    }
    std::memcpy(out + row, sums, sizeof sums);
  }
  for (; row < size; row += Width) {
    Pack<Width> sum{};
    for (int k = 0; k < size; ++k) sum -= in[k] * load<Width>(block + k * stride + row);
    store(out + row, sum);
  }
}

/// Fills in the panel's own rows and columns of `inverse`, a square over the panel's rows whose rest is
/// known.
void invertPanel(const DensePanel& panel, double* inverse, double* scratch) {
  vectorized([=]<int Width>() ROTASCOPE_INLINE {
    const std::size_t stride = panel.height;
    for (int c = panel.width - 1; c >= 0; --c) {
      const double* below = panel.column(c) + c + 1;
      const double reciprocal = 1 / below[-1];
      const int size = panel.height - c - 1;
      double* corner = inverse + c * stride + c;
      multiplyNegated<Width>(corner + stride + 1, stride, size, below, scratch);
      double product = 0;
      for (int r = 0; r < size; ++r) {
        corner[r + 1] = corner[(r + 1) * stride] = reciprocal * scratch[r];
        product += below[r] * corner[r + 1];
      }
      *corner = reciprocal * (reciprocal - product);
    }
  });
}

}  // namespace

template <int B>
BlockMatrix<B> Cholesky<B>::selectedInverse(const SparsityPattern& pattern,
                                            const Interrupt& interrupt) const {
  BlockMatrix<B> result(pattern);
  std::vector<double> values(B * B * shape_.value_count);
  std::vector<double> square(std::size_t{B} * B * shape_.max_height * shape_.max_height + kPanelPadding);
  std::vector<double> scratch(B * shape_.max_height + kPanelPadding);
  std::vector<std::uint32_t> panel_of(shape_.node_at.size());
  std::vector<std::uint32_t> local_row(shape_.node_at.size());
  const auto number_rows = [&](const Elimination::Panel& panel) {
    for (std::uint32_t r = 0; const std::uint32_t row : shape_.rowsOf(panel)) local_row[row] = B * r++;
  };
  for (std::size_t index = shape_.panels.size(); index-- > 0;) {
    const Elimination::Panel& panel = shape_.panels[index];
    if (panel.height > 100 || index % 256 == 0) interrupt.check();
    const auto rows = shape_.rowsOf(panel);
    const std::size_t width = std::size_t{B} * panel.width;
    const std::size_t height = std::size_t{B} * panel.height;
    // Each row below the panel is a column of a later one, which holds all the rows from there on.
    for (std::size_t c = width; c < height; ++c) {
      const Elimination::Panel& later = shape_.panels[panel_of[rows[c / B]]];
      if (c == width || rows[(c - 1) / B] < later.first_column) number_rows(later);
      const double* column = &values[B * (B * later.first_value +
                                          (B * (rows[c / B] - later.first_column) + c % B) * later.height)];
      for (std::size_t r = c; r < height; ++r) {
        square[c * height + r] = square[r * height + c] = column[local_row[rows[r / B]] + r % B];
      }
    }
    invertPanel(panelAt(index), square.data(), scratch.data());
    std::copy_n(square.begin(), width * height, &values[B * B * panel.first_value]);

    number_rows(panel);
    const auto take = [&](typename BlockMatrix<B>::Block& block, NodePair pair) {
      const double* first =
          &square[local_row[shape_.position_of[pair.i]] * height + local_row[shape_.position_of[pair.j]]];
      for (int r = 0; r < B; ++r) std::copy_n(first + r * height, B, &block[B * r]);
    };
    for (std::size_t c = 0; c < panel.width; ++c) {
      panel_of[rows[c]] = index;
      const NodeIndex node = shape_.node_at[rows[c]];
      take(result.diagonal[node], {node, node});
      for (const Link& link : pattern[node]) {
        if (shape_.position_of[link.node] > rows[c])
          take(result.couplings[link.pair], B == 1 ? NodePair{node, link.node} : pattern.pairs()[link.pair]);
      }
    }
  }
  return result;
}

template BlockMatrix<1> Cholesky<1>::selectedInverse(const SparsityPattern&, const Interrupt&) const;
template BlockMatrix<3> Cholesky<3>::selectedInverse(const SparsityPattern&, const Interrupt&) const;
template BlockMatrix<6> Cholesky<6>::selectedInverse(const SparsityPattern&, const Interrupt&) const;

}  // namespace rotascope::detail
