// The relaxation's full matrix Y, for Algorithm 1.
// See docs/theory.md, "The solvers".
#pragma once

#include "rotascope/duality/dual_matrix.h"

namespace rotascope::detail {

/// The full 3n × 3n matrix Y of the relaxation, and the block update of the paper's Algorithm 1.
class GramMatrix {
 public:
  /// Y = I.
  explicit GramMatrix(Workspace& workspace);

  /// Moves Y halfway to RᵀR. All the way would leave it at rank 3 for good, and so in a local minimum.
  void blendWith(std::span<const Rotation> rotations);

  /// Replaces camera k's block row and column by the best for the rest of Y, as in Lemma 5.1:
  /// S = B W [(Wᵀ B W)^½]†, where W is the k-th block column of R̃.
  void updateBlock(CameraIndex k);

  const Vectors& entries() const { return y_; }

  /// 6 Σw − tr(R̃ Y).
  double objective() const;

  /// With Λ_i the symmetric part of block i of R̃ Y.
  DualMatrix dual() const;

  /// At least `count` leading eigenvectors where Y has that many, each scaled by its eigenvalue's root.
  Frames leadingFrames(int count) const;

 private:
  Workspace& workspace_;
  BlockMatrix<3> negated_measurements_;
  Vectors y_;
  Vectors product_;  // (B W)ᵀ
};

}  // namespace rotascope::detail
