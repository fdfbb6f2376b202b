// Sparse Cholesky factors, their inertia, and bounds on their rounding errors.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <memory>
#include <new>
#include <utility>

#include "rotascope/linalg/block_matrix.h"
#include "rotascope/linalg/elimination.h"
#include "rotascope/linalg/panel_kernels.h"
#include "rotascope/support/interrupt.h"

namespace rotascope::detail {

/// The computed factor is the exact factor of A + ΔA, for a ΔA within these bounds.
struct BackwardError {
  /// Σ |ΔA_ij|.
  double absolute_sum = 0;
  /// ‖ΔA‖₂.
  double norm = 0;
};

struct AlignedDelete {
  std::align_val_t alignment{};

  void operator()(double* values) const { ::operator delete(values, alignment); }
};
using FactorValues = std::unique_ptr<double, AlignedDelete>;

enum class NegativePivots { None, AtMostOne };

/// A left-looking supernodal factorisation L J Lᵀ, where J is the identity but for at most one −1.
///
/// CHOLMOD's would not do for proofs: it cannot count a negative pivot, bound its own rounding errors, or
/// stop part of the way. The result does not depend on the number of threads.
template <int B>
class Cholesky {
 public:
  /// The shape must outlive the factorisation, and be that of the pattern of every matrix given to it.
  Cholesky(const Elimination& shape);

  /// Factors matrix + shift · I. By Sylvester's law of inertia, success shows that it has no more negative
  /// eigenvalues than allowed, up to backwardError(). Throws Cancelled.
  bool factor(const BlockMatrix<B>& matrix, double shift, NegativePivots allowed, const Interrupt& interrupt);

  /// After a success without a negative pivot.
  Vectors solve(Vectors right_sides) const;

  /// The first half of solve(): L⁻¹ · right_sides, with each row in the place of its node.
  Vectors solveForward(Vectors right_sides) const;

  /// After a success.
  BackwardError backwardError() const;
  /// For each row i, Σ_j |ΔA_ij|. So ΔA lies between these, as a diagonal matrix, and their negatives.
  std::vector<double> rowErrors() const;

  /// The entries of the inverse that lie on the matrix's own pattern, at about twice the work of factor().
  /// After a success without a negative pivot. Throws Cancelled.
  BlockMatrix<B> selectedInverse(const SparsityPattern& pattern, const Interrupt& interrupt) const;

 private:
  class Job;

  /// The errors of the products for each row, and of the repeated pairs in all.
  std::pair<std::vector<double>, double> roundingErrors() const;
  DensePanel panelAt(std::size_t index) const;
  void solveInPlace(Vectors& vectors, bool forward_only = false) const;

  const Elimination& shape_;
  FactorValues values_;
  std::vector<int> negative_columns_;
  /// For each panel, the sum of the magnitudes that were rounded in adding up repeated pairs.
  std::vector<double> merged_magnitudes_;
};

}  // namespace rotascope::detail
