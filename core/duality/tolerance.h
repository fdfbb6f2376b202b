// The certificate's tolerance, and every allowance for rounding errors that a proof pays out of it. Each
// function here takes computed numbers and returns one that holds in exact arithmetic, for quaternions scaled
// to unit length. tolerance_test checks each against extended precision.
// See docs/theory.md, "The certificate" and "Rounding errors".
#pragma once

#include "rotascope/duality/cost_and_gradient.h"
#include "rotascope/duality/cost_scale.h"

namespace rotascope::detail {

/// That of the rotations' cost.
CostScale costScaleOf(Workspace& workspace);

/// The rule of certification: how far a proven lower bound may lie below the cost of one component.
/// 1e-6 · cost + min(1e-11 · Σw, 1e-6 / ρ).
double toleranceFor(double cost, const CostScale& scale);

inline double toleranceFor(double cost, Workspace& workspace) {
  return toleranceFor(cost, costScaleOf(workspace));
}

struct CostRange {
  double least = 0;
  double most = 0;
};

/// Where the exact cost lies.
CostRange costRange(const CameraGraph& graph, const CostAndGradient& computed);
/// The same from the cost alone, which is looser where the weights differ widely. It holds for poses too.
CostRange costRange(const CostScale& scale, double computed_cost);

/// The relative error of a plain sum.
double summationError(std::size_t term_count);

std::size_t mostEdgesAtOneCamera(const Adjacency& adjacency);

/// At least sin²(α/2), for each edge.
std::vector<double> halfSinesSquaredFromAbove(const CameraGraph& graph, std::span<const Rotation> rotations);

/// The two halves of Lehmann's bound at one point. If λ₄(D^(−½) S D^(−½)) ≥ γ > 0, then no rotations cost
/// less than cost − 2 Σ |k_i|² / (d_i γ), where k_i is a quarter of camera i's gradient.
class LehmannBound {
 public:
  LehmannBound(const Workspace& workspace, const CostAndGradient& computed);

  /// At least 2 Σ |k_i|² / d_i.
  double numerator() const { return numerator_; }

  /// At most an eigenvalue of an exact matrix, scaled by D^(−½) on both sides, if factoring the computed one
  /// put that eigenvalue above `computed`. For S and for the matrices of the angle tests.
  double provenEigenvalue(double computed, const BackwardError& factorisation) const;

  /// No rotations cost less than this, given a proven γ.
  double lowerBound(double gamma) const { return least_cost_ - numerator_ / gamma; }

 private:
  double least_cost_;
  double numerator_;
  double entry_error_;
};

/// 6 Σw − tr Λ, for the matrix Λ − R̃.
double dualValue(const CameraGraph& graph, const BlockMatrix<3>& dual_matrix);

/// No rotations cost less than this, if Λ − R̃ + shift · I has factored.
double boundFromShift(const CameraGraph& graph, const BlockMatrix<3>& dual_matrix, double shift,
                      const BackwardError& factorisation);
/// What boundFromShift() gives away for rounding even with an exact factor.
double leastShiftProofError(const CameraGraph& graph);

/// How much more the cost can fall if an edge of this weight is replaced by one of at most a quarter of the
/// weight and the same computed torque, both with residuals under 60°.
double softeningError(double weight);

// These two only steer the search, and no proof rests on them.

/// An eigenvalue of Λ − R̃ this close to zero cannot be told from it.
double eigenvalueNoise(const Workspace& workspace);
/// What a step seems to promise where the gradient is only the rounding of the quaternions.
double savingNoise(double total_weight);

}  // namespace rotascope::detail
