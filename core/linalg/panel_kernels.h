// The vectorised inner loops of the factorisation and its solves.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <cstddef>
#include <cstdint>

namespace rotascope::detail {

/// A dense block of the factor, stored by columns. The kernels read up to kPanelPadding values past its end.
struct DensePanel {
  double* values = nullptr;
  int height = 0;
  int width = 0;
  /// The one column, if any, that enters L J Lᵀ with a minus sign.
  int negative_column = -1;

  double* column(int index) const { return values + static_cast<std::size_t>(index) * height; }
};

constexpr std::size_t kPanelPadding = 8;

/// With A the source's rows from `first_row` on: subtracts the first `column_count` columns of A J Aᵀ from
/// the target. Row and column r of the product belong at row and column target_rows[r].
void subtractUpdate(const DensePanel& source, int first_row, int column_count, const DensePanel& target,
                    const std::uint32_t* target_rows);

/// Turns a fully updated panel into columns of L. Fails on a pivot that is zero or not finite, and on a
/// negative one unless it is the first and is allowed. `count_up` holds 0, 1, 2, … for the panel's height.
bool factorPanel(DensePanel& panel, bool allow_negative, const std::uint32_t* count_up);

/// Right-hand sides, solved in place. Row r of the panel belongs to the `stride` values from rows[r] on, and
/// `stride` is a multiple of four.
struct PanelRows {
  double* const* rows = nullptr;
  std::size_t stride = 0;
};

/// Forward and backward substitution, which read the panel once for all right-hand sides.
void substituteForward(const DensePanel& panel, PanelRows right_sides);
void substituteBackward(const DensePanel& panel, PanelRows right_sides);

/// Adds (|L| |Lᵀ| weights) over this panel's columns to `sums`. Both have one entry for each row.
void addAbsoluteProducts(const DensePanel& panel, const double* weights, double* sums);

}  // namespace rotascope::detail
