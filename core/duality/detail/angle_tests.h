// The proofs from residual angles, which factor at most an n × n matrix.
// See docs/theory.md, "α_sharp and the edge test".
#pragma once

#include <optional>

#include "rotascope/duality/certificate.h"
#include "rotascope/duality/cost_and_gradient.h"

namespace rotascope::detail {

/// The proofs that look at residual angles alone. Each shows λ₄(Λ − R̃) ≥ γ > 0 with at most one n × n
/// factorisation; Lehmann's bound then gives λ_min ≥ −ρ²/γ, where ρ measures the gradient. They are derived
/// in docs/theory.md.
class AngleTests {
 public:
  AngleTests(Workspace& workspace, std::span<const Rotation> rotations);

  struct Result {
    Proof proof = Proof::AlphaMax;
    /// No rotations cost less than these by more than this.
    double gap = 0;
  };

  /// The first test that proves a gap of at most `max_gap`.
  std::optional<Result> prove(const CostAndGradient& evaluation, double max_gap);

  /// Whether λ₂(Q) > 0. Needs workspace.canFactor(1).
  bool edgeTestHolds();

 private:
  /// A minorant bounds Λ − R̃ from below, in the world frame.
  bool couldExceed(const LaplacianForm& minorant, double margin) const;
  BlockMatrix<1> edgeTestMatrix() const;
  /// A proven lower bound on λ₂ that is above `needed`, or 0.
  double provenSecondEigenvalue(const BlockMatrix<1>& matrix, double needed);
  double marginFor(double needed) const;
  double lehmannNumerator(const CostAndGradient& evaluation) const;

  Workspace& workspace_;
  /// sin²(α/2) for each edge, and the largest, rounded up.
  std::vector<double> half_sines_squared_;
  double worst_half_sine_squared_ = 0;
  /// A bound on the relative rounding error of a sum over one camera's edges.
  double sum_error_ = 0;
  std::optional<Cholesky<1>> factor_;
};

}  // namespace rotascope::detail
