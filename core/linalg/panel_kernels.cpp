// Rank updates, triangular solves and error sums on dense panels.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/panel_kernels.h"

#include <algorithm>
#include <cmath>

#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

/// target −= sign · A Aᵀ, on and below the diagonal. Entries above it may be overwritten too.
struct RankUpdate {
  const double* a;
  std::size_t a_stride;
  int depth;
  int row_count;
  int column_count;
  double sign;
  double* target;
  std::size_t target_stride;
  const std::uint32_t* target_rows;
};

/// One tile of Packs × Columns registers. The last pack may reach past the rows; that part is dropped.
template <int Width, int Packs, int Columns>
ROTASCOPE_INLINE inline void updateTile(const RankUpdate& u, int row, int column) {
  Pack<Width> sums[Columns][Packs]{};
  const double* a = u.a;
  for (int k = 0; k < u.depth; ++k, a += u.a_stride) {
    Pack<Width> left[Packs];
#pragma GCC unroll 4
    for (int p = 0; p < Packs; ++p) left[p] = load<Width>(a + row + p * Width);
#pragma GCC unroll 6
    for (int c = 0; c < Columns; ++c) {
#pragma GCC unroll 4
      for (int p = 0; p < Packs; ++p) sums[c][p] += a[column + c] * left[p];
    }
  }
  double* columns[Columns];
#pragma GCC unroll 6
  for (int c = 0; c < Columns; ++c) columns[c] = u.target + u.target_rows[column + c] * u.target_stride;
#pragma GCC unroll 4
  for (int p = 0; p < Packs; ++p) {
    const std::uint32_t* rows = u.target_rows + row + p * Width;
    const int count = std::min(Width, u.row_count - row - p * Width);
    if (count == Width && rows[Width - 1] - rows[0] == Width - 1) {
#pragma GCC unroll 6
      for (int c = 0; c < Columns; ++c) {
        store(columns[c] + rows[0], load<Width>(columns[c] + rows[0]) - u.sign * sums[c][p]);
      }
      continue;
    }
    double spilled[Columns][Width];
#pragma GCC unroll 6
    for (int c = 0; c < Columns; ++c) store(spilled[c], u.sign * sums[c][p]);
    for (int r = 0; r < count; ++r) {
#pragma GCC unroll 6
      for (int c = 0; c < Columns; ++c) columns[c][rows[r]] -= spilled[c][r];
    }
  }
}

template <int Width, int Packs>
ROTASCOPE_INLINE inline int updateRows(const RankUpdate& u, int row) {
  const int end = std::min(u.column_count, row + Packs * Width);
  int column = 0;
  for (; column + 6 <= end; column += 6) updateTile<Width, Packs, 6>(u, row, column);
  if (end - column == 4 || end - column == 2) {
    for (; column < end; column += 2) updateTile<Width, Packs, 2>(u, row, column);
  }
  for (; column + 3 <= end; column += 3) updateTile<Width, Packs, 3>(u, row, column);
  for (; column < end; ++column) updateTile<Width, Packs, 1>(u, row, column);
  return Packs * Width;
}

void applyRankUpdate(const RankUpdate& update) {
  if (update.depth == 0) return;
  vectorized([&update]<int Width>() ROTASCOPE_INLINE {
    const RankUpdate u = update;  // a copy, which the stores cannot alias
    int row = 0;
    // Only AVX-512 has the registers for four packs of six columns.
    if constexpr (Width == 8) {
      while (u.row_count - row > 3 * Width) row += updateRows<Width, 4>(u, row);
    }
    while (u.row_count - row > Width) row += updateRows<Width, 2>(u, row);
    if (row < u.row_count) updateRows<Width, 1>(u, row);
  });
}

/// to += factor · from.
template <int Width>
ROTASCOPE_INLINE inline void addMultiple(double* to, double factor, const double* from, int count) {
  int r = 0;
  for (; r + Width <= count; r += Width) store(to + r, load<Width>(to + r) + factor * load<Width>(from + r));
  for (; r < count; ++r) to[r] += factor * from[r];
}

bool factorStrip(DensePanel& panel, int first, int end, bool allow_negative) {
  return vectorized([&]<int Width>() ROTASCOPE_INLINE {
    for (int c = first; c < end; ++c) {
      double* column = panel.column(c) + c;
      const int count = panel.height - c;
      for (int k = first; k < c; ++k) {
        const double* earlier = panel.column(k) + c;
        addMultiple<Width>(column, k == panel.negative_column ? earlier[0] : -earlier[0], earlier, count);
      }
      const double pivot = column[0];
      if (!std::isnormal(pivot)) return false;
      if (pivot < 0) {
        if (!allow_negative || panel.negative_column >= 0) return false;
        panel.negative_column = c;
      }
      const double scale = std::copysign(1 / std::sqrt(std::abs(pivot)), pivot);
      int r = 0;
      for (; r + Width <= count; r += Width) store(column + r, scale * load<Width>(column + r));
      for (; r < count; ++r) column[r] *= scale;
    }
    return true;
  });
}

/// The part of a substitution that Columns columns of the factor, from `first` on, play in Packs registers of
/// right-hand sides, from `offset` on. The unknowns stay in registers while the rows below stream past.
template <bool Forward, int Width, int Packs, int Columns>
ROTASCOPE_INLINE inline void substituteTile(const DensePanel& panel, int first, double* const* rows,
                                            std::size_t offset) {
  const double* const strip = panel.column(first);
  const std::size_t height = panel.height;
  Pack<Width> x[Columns][Packs];
#pragma GCC unroll 6
  for (int c = 0; c < Columns; ++c) {
#pragma GCC unroll 2
    for (int p = 0; p < Packs; ++p) x[c][p] = load<Width>(rows[first + c] + offset + p * Width);
  }
  const auto solve_triangle = [&]() ROTASCOPE_INLINE {
#pragma GCC unroll 6
    for (int step = 0; step < Columns; ++step) {
      const int c = Forward ? step : Columns - 1 - step;
      const double inverse = 1 / strip[c * height + first + c];
#pragma GCC unroll 2
      for (int p = 0; p < Packs; ++p) {
#pragma GCC unroll 6
        for (int k = 0; k < Columns; ++k) {
          if (Forward && k < c) x[c][p] -= strip[k * height + first + c] * x[k][p];
          if (!Forward && k > c) x[c][p] -= strip[c * height + first + k] * x[k][p];
        }
        x[c][p] *= inverse;
        store(rows[first + c] + offset + p * Width, x[c][p]);
      }
    }
  };
  if constexpr (Forward) solve_triangle();
  for (std::size_t r = first + Columns; r < height; ++r) {
    double* const row = rows[r] + offset;
    Pack<Width> values[Packs];
#pragma GCC unroll 2
    for (int p = 0; p < Packs; ++p) values[p] = load<Width>(row + p * Width);
#pragma GCC unroll 6
    for (int c = 0; c < Columns; ++c) {
      const double entry = strip[c * height + r];
#pragma GCC unroll 2
      for (int p = 0; p < Packs; ++p) {
        if constexpr (Forward) {
          values[p] -= entry * x[c][p];
        } else {
          x[c][p] -= entry * values[p];
        }
      }
    }
#pragma GCC unroll 2
    for (int p = 0; Forward && p < Packs; ++p) store(row + p * Width, values[p]);
  }
  if constexpr (!Forward) solve_triangle();
}

template <bool Forward, int Width, int Columns>
ROTASCOPE_INLINE inline void substituteStrip(const DensePanel& panel, int first, PanelRows sides) {
  std::size_t k = 0;
  for (; k + 2 * Width <= sides.stride; k += 2 * Width)
    substituteTile<Forward, Width, 2, Columns>(panel, first, sides.rows, k);
  if constexpr (Width == 8) {
    for (; k + 8 <= sides.stride; k += 8) substituteTile<Forward, 8, 1, Columns>(panel, first, sides.rows, k);
  }
  if constexpr (Width >= 4) {
    if (k < sides.stride) substituteTile<Forward, 4, 1, Columns>(panel, first, sides.rows, k);
  }
}

}  // namespace

void subtractUpdate(const DensePanel& source, int first_row, int column_count, const DensePanel& target,
                    const std::uint32_t* target_rows) {
  const auto apply = [&](int first, int end, double sign) {
    applyRankUpdate({source.column(first) + first_row, static_cast<std::size_t>(source.height), end - first,
                     source.height - first_row, column_count, sign, target.values,
                     static_cast<std::size_t>(target.height), target_rows});
  };
  const int negative = source.negative_column;
  if (negative >= 0) {
    apply(0, negative, 1);
    apply(negative, negative + 1, -1);
  }
  apply(negative + 1, source.width, 1);
}

bool factorPanel(DensePanel& panel, bool allow_negative, const std::uint32_t* count_up) {
  constexpr int kStrip = 6;
  for (int first = 0; first < panel.width; first += kStrip) {
    const int count = std::min(kStrip, panel.width - first);
    if (first > 0) {
      subtractUpdate({panel.values, panel.height, first, panel.negative_column}, first, count, panel,
                     count_up + first);
    }
    if (!factorStrip(panel, first, first + count, allow_negative)) return false;
  }
  return true;
}

void substituteForward(const DensePanel& panel, PanelRows right_sides) {
  vectorized([panel, right_sides]<int Width>() ROTASCOPE_INLINE {
    int c = 0;
    for (; c + 6 <= panel.width; c += 6) substituteStrip<true, Width, 6>(panel, c, right_sides);
    if (panel.width - c == 4) return substituteStrip<true, Width, 4>(panel, c, right_sides);
    for (; c + 3 <= panel.width; c += 3) substituteStrip<true, Width, 3>(panel, c, right_sides);
    for (; c < panel.width; ++c) substituteStrip<true, Width, 1>(panel, c, right_sides);
  });
}

void substituteBackward(const DensePanel& panel, PanelRows right_sides) {
  vectorized([panel, right_sides]<int Width>() ROTASCOPE_INLINE {
    int end = panel.width;
    for (; end >= 6; end -= 6) substituteStrip<false, Width, 6>(panel, end - 6, right_sides);
    if (end == 4) return substituteStrip<false, Width, 4>(panel, 0, right_sides);
    for (; end >= 3; end -= 3) substituteStrip<false, Width, 3>(panel, end - 3, right_sides);
    for (; end >= 1; --end) substituteStrip<false, Width, 1>(panel, end - 1, right_sides);
  });
}

void addAbsoluteProducts(const DensePanel& panel, const double* weights, double* sums) {
  vectorized([=]<int Width>() ROTASCOPE_INLINE {
    for (int c = 0; c < panel.width; ++c) {
      const double* column = panel.column(c);
      const int packed_end = c + (panel.height - c) / Width * Width;
      Pack<Width> partial{};
      for (int r = c; r < packed_end; r += Width)
        partial += loadAbsolute<Width>(column + r) * load<Width>(weights + r);
      double total = sumOf(partial);
      for (int r = packed_end; r < panel.height; ++r) total += std::abs(column[r]) * weights[r];
      for (int r = c; r < packed_end; r += Width)
        store(sums + r, load<Width>(sums + r) + total * loadAbsolute<Width>(column + r));
      for (int r = packed_end; r < panel.height; ++r) sums[r] += total * std::abs(column[r]);
    }
  });
}

}  // namespace rotascope::detail
