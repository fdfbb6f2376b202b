// The dual matrix S = Q − Λ of any cost tr(Vᵀ Q V) over frames: all that the staircase and the spectrum know
// of a problem. See docs/theory.md, "The certificate".
#pragma once

#include <optional>

#include "rotascope/duality/frames.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/duality/tolerance.h"
#include "rotascope/linalg/eigensolver.h"

namespace rotascope::detail {

/// For any symmetric, block-diagonal Λ with S + σI ⪰ 0, no frames cost less than value() − rowCount() · σ.
class DualForm {
 public:
  DualForm(const DualForm&) = delete;
  DualForm& operator=(const DualForm&) = delete;
  virtual ~DualForm() = default;

  Workspace& workspace() const { return workspace_; }
  /// The orthonormal rows of each camera's frame, which is also the rank of a solution.
  int frameRows() const { return frame_rows_; }
  std::size_t rowCount() const { return frame_rows_ * workspace_.cameraCount(); }
  /// The rows for each camera of the matrix that is factored.
  int blockRows() const { return block_rows_; }
  bool canFactor() const { return workspace_.canFactor(block_rows_); }
  bool prefersFactoring() const { return workspace_.prefersFactoring(block_rows_); }
  bool canProveDirectly() const { return workspace_.canProveDirectly(block_rows_); }

  virtual CostScale scale() const = 0;
  /// Sets Λ to the multipliers of the frames, and returns their cost and its gradient, 2 S V.
  virtual CostAndGradient fitTo(const Frames& frames) = 0;
  /// S · vectors.
  virtual Vectors times(const Vectors& vectors) const = 0;
  /// The dual function at Λ, which is the objective at the point that the multipliers came from.
  virtual double value() const = 0;
  /// From the last factorisation, which must have succeeded. Rounding errors are subtracted.
  virtual double provenBound() const = 0;
  /// (S + shift · I)⁻¹ · right_sides, by that factorisation.
  virtual Vectors solveShifted(Vectors right_sides) const = 0;

  /// The shift that gives away a quarter of the certificate's tolerance, or else the least that rounding
  /// errors do not hide.
  double tolerableShift() const;
  /// Whether S + shift · I factors. Needs canFactor().
  bool factorShifted(double shift);
  /// Factors with the tolerable shift if that works, and otherwise with at most four times the least shift
  /// that does. Returns the shift.
  double factorWithLeastShift();

  bool hasFactor() const { return factored_shift_.has_value(); }
  void forgetFactor() { factored_shift_.reset(); }
  /// By the last factorisation if it succeeded, and else by the degrees.
  Vectors precondition(const Vectors& vectors) const;

  /// S with that preconditioner. Refers to this matrix.
  EigenProblem eigenProblem() const;
  EigenSolution lowestModes(int wanted, double relative_tolerance, Vectors guesses) const;

  struct LowEnd {
    Eigenpairs modes;
    /// Just below value() + rowCount() · λ_min. Empty where no factorisation is affordable.
    std::optional<double> proven_bound;

    /// The first `count` eigenvalues and the bound.
    Spectrum summary(int count) const;
  };
  /// With `expensive_proofs` false, a graph that is slow to factor gets no bound.
  LowEnd lowEnd(int wanted, Vectors guesses, bool expensive_proofs);

 protected:
  DualForm(Workspace& workspace, int frame_rows, int block_rows)
      : workspace_(workspace), frame_rows_(frame_rows), block_rows_(block_rows) {}
  DualForm(DualForm&&) = default;

  double factoredShift() const { return factored_shift_.value(); }

 private:
  virtual bool tryFactor(double shift) = 0;
  virtual Vectors dividedByDiagonal(const Vectors& vectors) const = 0;
  /// About half of ‖S‖ at most, wherever the multipliers came from.
  virtual double maxDegree() const = 0;
  /// An eigenvalue this close to zero cannot be told from it.
  virtual double eigenvalueNoise() const = 0;

  /// Enough for almost any point.
  double safeShift() const { return 2.5 * maxDegree(); }

  Workspace& workspace_;
  int frame_rows_;
  int block_rows_;
  std::optional<double> factored_shift_;
};

}  // namespace rotascope::detail
