// The matrix S = Λ − R̃: its multipliers, its shifted factorisations and its lowest eigenpairs.
// See docs/theory.md, "The certificate".
#pragma once

#include <optional>

#include "rotascope/duality/frames.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/laplacian/workspace.h"
#include "rotascope/linalg/eigensolver.h"

namespace rotascope::detail {

/// Sets the diagonal of Λ − R̃ to the multipliers of the frames, and returns (Λ − R̃) V: half the gradient.
Vectors fitMultipliers(BlockMatrix<3>& matrix, const Frames& frames);

/// S = Λ − R̃ and the lower bounds that it proves. For any symmetric Λ with S + σI ⪰ 0, no rotations cost
/// less than 6 Σw − tr Λ − 3nσ.
class DualMatrix {
 public:
  explicit DualMatrix(Workspace& workspace);
  DualMatrix(Workspace& workspace, const Frames& frames);

  const CameraGraph& graph() const { return workspace_.graph(); }

  /// The diagonal may be set to any symmetric blocks.
  BlockMatrix<3>& matrix() { return matrix_; }

  /// 6 Σw − tr Λ, which is the objective at the point that the multipliers came from.
  double value() const;
  /// The shift that gives away a quarter of the certificate's tolerance, or else the least that rounding
  /// errors do not hide.
  double tolerableShift() const;

  /// Whether S + shift · I factors. Needs workspace.canFactor(3).
  bool factorShifted(double shift);
  /// Factors with the tolerable shift if that works, and otherwise with at most four times the least shift
  /// that does. Returns the shift.
  double factorWithLeastShift();
  /// From the last factorisation, which must have succeeded. Rounding errors are subtracted.
  double provenBound() const;
  Vectors solveShifted(Vectors right_sides) const { return factor_->solve(std::move(right_sides)); }

  /// For a diagonal that makes the matrix definite: by its factor where that is cheap, and else by at most
  /// `max_iterations` of conjugate gradients.
  Vectors solveDefinite(Vectors right_sides, int max_iterations);

  bool hasFactor() const { return factored_shift_.has_value(); }
  void forgetFactor() { factored_shift_.reset(); }
  /// By the last factorisation if it succeeded, and else by the degrees.
  Vectors precondition(const Vectors& vectors) const;

  /// S with that preconditioner. Refers to this matrix.
  EigenProblem eigenProblem() const;
  EigenSolution lowestModes(int wanted, double relative_tolerance, Vectors guesses) const;

  struct LowEnd {
    Eigenpairs modes;
    /// Just below value() + 3n · λ_min. Empty where no factorisation is affordable.
    std::optional<double> proven_bound;

    /// The first `count` eigenvalues and the bound.
    Spectrum summary(int count) const;
  };
  /// With `expensive_proofs` false, a graph that is slow to factor gets no bound.
  LowEnd lowEnd(int wanted, Vectors guesses, bool expensive_proofs);

 private:
  /// Enough for any point.
  double safeShift() const;

  Workspace& workspace_;
  BlockMatrix<3> matrix_;
  std::optional<Cholesky<3>> factor_;
  std::optional<double> factored_shift_;
};

}  // namespace rotascope::detail
