// The dual matrix of poses, S = M − Λ, and the two proofs that factor it.
// See docs/poses.md, "The proof".
#pragma once

#include <variant>

#include "rotascope/duality/dual_form.h"
#include "rotascope/duality/verdict.h"
#include "rotascope/poses/pose_matrix.h"

namespace rotascope::detail {

/// As a DualForm it acts on frames, with the positions eliminated.
class PoseDual final : public DualForm {
 public:
  explicit PoseDual(PoseProblem& problem);

  /// The proof for a minimum, which holds one camera still in place of a shift. Adds its bound to the
  /// verdict, or says why there is none. Needs canFactor().
  std::optional<Doubt> proveAt(const PosePoint& point, Verdict& verdict);

  CostScale scale() const override { return matrix_.problem().scale(); }
  CostAndGradient fitTo(const Frames& frames) override;
  Vectors times(const Vectors& vectors) const override;
  double value() const override { return value_; }
  double provenBound() const override;
  Vectors solveShifted(Vectors right_sides) const override;

 private:
  bool tryFactor(double shift) override;
  Vectors dividedByDiagonal(const Vectors& vectors) const override;
  double maxDegree() const override { return max_degree_; }
  double eigenvalueNoise() const override { return std::abs(margin_) * noise_per_margin_; }

  /// Sets Λ from X, and returns the cost and S X.
  CostAndGradient fitMultipliers(const Vectors& rows);
  /// Takes the anchors' positions out, and perhaps the first anchor's frame.
  void holdStill(std::span<const CameraIndex> anchors, bool with_frame);
  /// Factors the scaled S + shift on the frames' rows, less the margin. Raises the margin until it covers the
  /// errors.
  bool factorWithMargin(double shift);

  /// The same without a shift, and with a margin for each row. Returns what the errors leave of them.
  std::variant<double, Doubt> factorWithRowMargins(bool is_soft);

  PoseMatrix matrix_;
  std::vector<Matrix3> multipliers_;
  double value_ = 0;
  double max_degree_ = 0;
  double noise_per_margin_ = 0;
  /// D^(−1/2) for each row, or 0 where it is held still.
  std::vector<double> scales_;
  /// Negative where the weights differ so widely that only the absence of a proof lets the matrix factor.
  double margin_;
  /// Of any row of a factor so far.
  double largest_error_ = 0;
  std::optional<Cholesky<4>> factor_;
};

}  // namespace rotascope::detail
