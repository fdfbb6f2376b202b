// The cost of poses as a quadratic form tr(Xᵀ M X), with four rows of X for each camera.
// See docs/poses.md, "The proof".
#pragma once

#include "rotascope/duality/frames.h"
#include "rotascope/poses/pose_problem.h"

namespace rotascope::detail {

/// In space a camera has three rows of its frame, V = Rᵀ, and one of its position. In the plane it has two of
/// each, which is the real form of two complex numbers: the second row of the position is the first, turned
/// by 90°.
class PoseMatrix {
 public:
  explicit PoseMatrix(PoseProblem& problem);

  PoseProblem& problem() const { return problem_; }
  int frameRows() const { return frame_rows_; }

  /// X, from its frames and with all positions at the origin.
  Vectors rowsOf(const Frames& frames) const;
  /// X of these poses.
  Vectors rowsOf(const Rotations& rotations, const Positions& positions) const;
  /// The frames' rows of X, or of a product with it.
  Vectors framePart(const Vectors& rows) const;

  /// M X, in place of the gradient, and tr(Xᵀ M X). Both come from the residuals, so their errors do not grow
  /// with the size of the map.
  CostAndGradient times(const Vectors& rows) const;
  /// Moves the positions in X to where they cost least.
  void fitPositions(Vectors& rows) const;

  /// For each camera, at least M's diagonal on its frame's rows, and that on its position's.
  const std::vector<std::array<double, 2>>& degrees() const { return degrees_; }

  /// D^(−1/2) (M − Λ) D^(−1/2), where `scales` holds D^(−1/2) for each row. A row of scale 0 is taken out: it
  /// becomes that of the identity.
  BlockMatrix<4> scaled(std::span<const Matrix3> multipliers, std::span<const double> scales) const;

 private:
  PoseProblem& problem_;
  int frame_rows_;
  std::vector<std::array<double, 2>> degrees_;
};

}  // namespace rotascope::detail
