// The proofs that show a margin, λ₄(Λ − R̃) > 0, and turn it into a lower bound by Lehmann's.
// See docs/theory.md, "α_sharp and the edge test" and "From a margin to a lower bound".
#pragma once

#include <optional>

#include "rotascope/duality/certificate.h"
#include "rotascope/duality/tolerance.h"

namespace rotascope::detail {

/// No rotations cost less than `bound`.
struct ProvenBound {
  Proof proof = Proof::AlphaMax;
  double bound = 0;
};

/// Each proof asks for a margin just wide enough to give away at most `max_gap`. Every matrix is scaled by
/// D^(−½) on both sides, so that its rounding errors follow each camera's own degree.
class MarginProofs {
 public:
  /// The rotations must outlive this.
  MarginProofs(Workspace& workspace, std::span<const Rotation> rotations, const CostAndGradient& evaluation,
               double max_gap);

  /// The first of the four tests on the residual angles that succeeds. They factor n × n matrices only.
  std::optional<ProvenBound> byAngles();

  /// By the inertia of Λ − R̃ itself. Needs workspace.canFactor(3).
  std::optional<ProvenBound> byInertia();

  /// Whether λ₂(Q) > 0. Needs workspace.canFactor(1).
  bool edgeTestHolds();

 private:
  std::optional<ProvenBound> byLargestAngle();
  /// A minorant bounds Λ − R̃ from below, in the world frame.
  bool couldPass(const LaplacianForm& minorant) const;
  BlockMatrix<1> edgeTestMatrix() const;
  /// A proven lower bound, above the one needed, on the first eigenvalue after the negative pivots allowed.
  template <int B>
  std::optional<double> provenMargin(Cholesky<B>& factor, const BlockMatrix<B>& normalized,
                                     NegativePivots allowed) const;
  std::optional<ProvenBound> bySecondEigenvalue(BlockMatrix<1> matrix, Proof proof);

  Workspace& workspace_;
  std::span<const Rotation> rotations_;
  std::vector<double> half_sines_squared_;
  LehmannBound lehmann_;
  double needed_margin_;
  /// The same with room for rounding errors.
  double tried_margin_;
  std::optional<Cholesky<1>> scalar_factor_;
};

}  // namespace rotascope::detail
