// The numeric factorisation, panel by panel on all cores, with its solves and error bounds.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/cholesky.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <new>
#include <numeric>
#include <thread>
#include <utility>

#include "rotascope/linalg/dense.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/memory.h"
#include "rotascope/support/parallel.h"

namespace rotascope::detail {
namespace {

/// Not zeroed. Huge pages spare a large factor thousands of page faults, which cost as much as its
/// arithmetic.
FactorValues allocateFactor(std::size_t count) {
  constexpr std::size_t kHugePage = 2 << 20;
  const std::size_t alignment = count * sizeof(double) >= kHugePage / 2 ? kHugePage : 64;
  const std::size_t bytes = (count * sizeof(double) / alignment + 1) * alignment;
  void* memory = ::operator new (bytes, std::align_val_t{alignment});
  preferHugePages(memory, bytes);
  return {static_cast<double*>(memory), {std::align_val_t{alignment}}};
}

}  // namespace

/// One numeric factorisation, shared by the threads that work on it.
template <int B>
class Cholesky<B>::Job {
 public:
  Job(Cholesky& factor, const BlockMatrix<B>& matrix, double shift, NegativePivots allowed,
      const Interrupt& interrupt)
      : factor_(factor),
        shape_(factor.shape_),
        matrix_(matrix),
        pairs_(matrix.pattern.pairs()),
        shift_(shift),
        interrupt_(interrupt),
        allow_negative_(allowed == NegativePivots::AtMostOne),
        count_up_(countFromZero(B * shape_.max_height)),
        done_(shape_.panels.size()) {}

  bool run() {
    constexpr double kFlopsWorthAThread = 4e6;
    const bool large = shape_.flops * B * B >= kFlopsWorthAThread;
    parallelFor(large ? threadCount() : 1, [this](std::size_t) { work(); });
    if (interrupted_) throw Cancelled();
    return !failed_;
  }

 private:
  struct Scratch {
    std::vector<std::uint32_t> local_row;
    std::vector<std::uint32_t> target_rows;
  };

  void work() {
    Scratch scratch{std::vector<std::uint32_t>(shape_.node_at.size()), count_up_};
    for (std::size_t task = next_task_++; task < shape_.tasks.size(); task = next_task_++) {
      for (std::uint32_t index = shape_.tasks[task].first; index < shape_.tasks[task].end; ++index) {
        const bool worth_the_clock = shape_.panels[index].height > 100 || index % 256 == 0;
        if (worth_the_clock && interrupt_.requested()) interrupted_ = true;
        if (interrupted_ || !computePanel(index, scratch)) failed_ = true;
        if (failed_) return;
        done_[index].store(true, std::memory_order_release);
      }
    }
  }

  bool computePanel(std::uint32_t index, Scratch& scratch) {
    const auto rows = shape_.rowsOf(shape_.panels[index]);
    for (std::uint32_t r = 0; r < rows.size(); ++r) scratch.local_row[rows[r]] = B * r;
    factor_.negative_columns_[index] = -1;
    DensePanel panel = factor_.panelAt(index);
    factor_.merged_magnitudes_[index] = assemble(shape_.panels[index], panel, scratch.local_row);

    for (const Elimination::Update& update : shape_.updatesOf(index)) {
      std::uint32_t* target_row = scratch.target_rows.data();
      for (const std::uint32_t row : shape_.rowsOf(shape_.panels[update.source]).subspan(update.first)) {
        for (int b = 0; b < B; ++b) *target_row++ = scratch.local_row[row] + b;
      }
      while (!done_[update.source].load(std::memory_order_acquire)) {
        if (failed_) return false;
        std::this_thread::yield();
      }
      subtractUpdate(factor_.panelAt(update.source), B * update.first, B * update.count, panel,
                     scratch.target_rows.data());
    }

    if (!factorPanel(panel, allow_negative_, count_up_.data())) return false;
    factor_.negative_columns_[index] = panel.negative_column;
    return panel.negative_column < 0 || !negative_seen_.exchange(true);
  }

  /// Copies the matrix's own entries into the panel.
  double assemble(const Elimination::Panel& columns, const DensePanel& panel,
                  const std::vector<std::uint32_t>& local_row) const {
    std::fill(panel.values, panel.column(panel.width) + kPanelPadding, 0.0);
    double merged_magnitude = 0;
    const auto add = [&](int row, int column, const typename BlockMatrix<B>::Block& block, bool transposed) {
      for (int c = 0; c < B; ++c) {
        for (int r = 0; r < B; ++r) {
          double& entry = panel.column(column + c)[row + r];
          const bool merges = entry != 0;
          entry += block[transposed ? c * B + r : r * B + c];
          if (merges) merged_magnitude += std::abs(entry);
        }
      }
    };
    for (std::uint32_t c = 0; c < columns.width; ++c) {
      const std::uint32_t position = columns.first_column + c;
      const NodeIndex node = shape_.node_at[position];
      add(B * c, B * c, matrix_.diagonal[node], false);
      for (std::uint32_t k = B * c; k < B * (c + 1); ++k) panel.column(k)[k] += shift_;
      for (const Link& link : matrix_.pattern[node]) {
        const std::uint32_t row = shape_.position_of[link.node];
        if (row < position) continue;
        add(local_row[row], B * c, matrix_.couplings[link.pair], B > 1 && pairs_[link.pair].i == node);
      }
    }
    return merged_magnitude;
  }

  Cholesky& factor_;
  const Elimination& shape_;
  const BlockMatrix<B>& matrix_;
  std::span<const NodePair> pairs_;
  double shift_;
  const Interrupt& interrupt_;
  bool allow_negative_;
  std::vector<std::uint32_t> count_up_;
  std::vector<std::atomic<bool>> done_;
  std::atomic<std::size_t> next_task_ = 0;
  std::atomic<bool> negative_seen_ = false;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> interrupted_ = false;
};

template <int B>
Cholesky<B>::Cholesky(const Elimination& shape)
    : shape_(shape),
      values_(allocateFactor(B * B * shape.value_count + kPanelPadding * shape.panels.size())),
      negative_columns_(shape.panels.size()),
      merged_magnitudes_(shape.panels.size()) {}

template <int B>
DensePanel Cholesky<B>::panelAt(std::size_t index) const {
  const Elimination::Panel& panel = shape_.panels[index];
  return {values_.get() + B * B * panel.first_value + kPanelPadding * index,
          static_cast<int>(B * panel.height), static_cast<int>(B * panel.width), negative_columns_[index]};
}

template <int B>
bool Cholesky<B>::factor(const BlockMatrix<B>& matrix, double shift, NegativePivots allowed,
                         const Interrupt& interrupt) {
  return Job(*this, matrix, shift, allowed, interrupt).run();
}

template <int B>
void Cholesky<B>::solveInPlace(Vectors& vectors, bool forward_only) const {
  std::vector<double*> rows(B * shape_.max_height);
  const auto rows_of = [&](std::size_t index) {
    double** next = rows.data();
    for (const std::uint32_t position : shape_.rowsOf(shape_.panels[index])) {
      for (int b = 0; b < B; ++b) *next++ = vectors[B * std::size_t{shape_.node_at[position]} + b];
    }
    return PanelRows{rows.data(), vectors.stride()};
  };
  for (std::size_t p = 0; p < shape_.panels.size(); ++p) substituteForward(panelAt(p), rows_of(p));
  if (forward_only) return;
  for (std::size_t p = shape_.panels.size(); p-- > 0;) substituteBackward(panelAt(p), rows_of(p));
}

template <int B>
Vectors Cholesky<B>::solveForward(Vectors right_sides) const {
  solveInPlace(right_sides, true);
  return right_sides;
}

template <int B>
Vectors Cholesky<B>::solve(Vectors right_sides) const {
  // Each thread reads the whole factor, which pays only for a large one and a full register of columns.
  constexpr std::size_t kValuesWorthAThread = 100'000;
  constexpr int kColumnsWorthAThread = 8;
  const int count = right_sides.count();
  const int shares = (count + kColumnsWorthAThread - 1) / kColumnsWorthAThread;
  if (threadCount() == 1 || shares <= 1 || B * B * shape_.value_count < kValuesWorthAThread) {
    solveInPlace(right_sides);
    return right_sides;
  }
  parallelFor(shares, [&](std::size_t share) {
    const int first = kColumnsWorthAThread * static_cast<int>(share);
    Vectors own = takeColumns(right_sides, first, std::min(kColumnsWorthAThread, count - first));
    solveInPlace(own);
    for (std::size_t row = 0; row < own.rows(); ++row)
      std::copy_n(own[row], own.count(), right_sides[row] + first);
  });
  return right_sides;
}

template <int B>
std::pair<std::vector<double>, double> Cholesky<B>::roundingErrors() const {
  // Entry (i, j) is an inner product of at most min(r_i, r_j) terms, where r counts the entries in a row of
  // L, so |ΔA_ij| ≤ u · √((r_i + c)(r_j + c)) · (|L| |Lᵀ|)_ij in any order of summation. See Higham, Accuracy
  // and Stability of Numerical Algorithms, Theorem 10.3. The constant c covers the shift, the square root and
  // the reciprocal; the extra 1% covers terms of higher order and the rounding of this very sum.
  constexpr double kRoundoff = 1.01 * std::numeric_limits<double>::epsilon() / 2;
  constexpr double kExtraRoundings = 12;
  std::vector<double> root_count(shape_.node_at.size(), kExtraRoundings);
  for (const Elimination::Panel& panel : shape_.panels) {
    for (const std::uint32_t row : shape_.rowsOf(panel)) root_count[row] += B * panel.width;
  }
  for (double& count : root_count) count = std::sqrt(count);

  std::vector<double> row_sums(B * root_count.size());
  std::vector<double> weights(B * shape_.max_height);
  std::vector<double> sums(weights.size());
  for (std::size_t index = 0; index < shape_.panels.size(); ++index) {
    const auto rows = shape_.rowsOf(shape_.panels[index]);
    for (std::size_t r = 0; r < B * rows.size(); ++r) {
      weights[r] = root_count[rows[r / B]];
      sums[r] = 0;
    }
    addAbsoluteProducts(panelAt(index), weights.data(), sums.data());
    for (std::size_t r = 0; r < B * rows.size(); ++r)
      row_sums[B * shape_.node_at[rows[r / B]] + r % B] += kRoundoff * weights[r] * sums[r];
  }
  return {std::move(row_sums),
          2 * kRoundoff * std::accumulate(merged_magnitudes_.begin(), merged_magnitudes_.end(), 0.0)};
}

template <int B>
BackwardError Cholesky<B>::backwardError() const {
  const auto [rows, merged] = roundingErrors();
  return {std::accumulate(rows.begin(), rows.end(), merged), std::ranges::max(rows) + merged};
}

template <int B>
std::vector<double> Cholesky<B>::rowErrors() const {
  auto [rows, merged] = roundingErrors();
  for (double& error : rows) error += merged;
  return std::move(rows);
}

template class Cholesky<1>;
template class Cholesky<3>;
template class Cholesky<4>;
template class Cholesky<6>;

}  // namespace rotascope::detail
