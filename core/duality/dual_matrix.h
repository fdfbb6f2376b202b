// The rotations' dual matrix S = Λ − R̃.
// See docs/theory.md, "The certificate".
#pragma once

#include "rotascope/duality/dual_form.h"

namespace rotascope::detail {

/// Sets the diagonal of Λ − R̃ to the multipliers of the frames, and returns (Λ − R̃) V: half the gradient.
Vectors fitMultipliers(BlockMatrix<3>& matrix, const Frames& frames);

/// For any symmetric Λ with S + σI ⪰ 0, no rotations cost less than 6 Σw − tr Λ − 3nσ.
class DualMatrix final : public DualForm {
 public:
  explicit DualMatrix(Workspace& workspace);
  DualMatrix(Workspace& workspace, const Frames& frames);

  const CameraGraph& graph() const { return workspace().graph(); }

  /// The diagonal may be set to any symmetric blocks.
  BlockMatrix<3>& matrix() { return matrix_; }

  CostScale scale() const override { return costScaleOf(workspace()); }
  CostAndGradient fitTo(const Frames& frames) override;
  Vectors times(const Vectors& vectors) const override { return matrix_ * vectors; }
  double value() const override { return dualValue(graph(), matrix_); }
  double provenBound() const override;
  Vectors solveShifted(Vectors right_sides) const override { return factor_->solve(std::move(right_sides)); }

  /// For a diagonal that makes the matrix definite: by its factor where that is cheap, and else by at most
  /// `max_iterations` of conjugate gradients.
  Vectors solveDefinite(Vectors right_sides, int max_iterations);

 private:
  bool tryFactor(double shift) override;
  Vectors dividedByDiagonal(const Vectors& vectors) const override {
    return dividedByDegree(graph(), vectors);
  }
  double maxDegree() const override { return workspace().maxDegree(); }
  double eigenvalueNoise() const override { return detail::eigenvalueNoise(workspace()); }

  BlockMatrix<3> matrix_;
  std::optional<Cholesky<3>> factor_;
};

}  // namespace rotascope::detail
