// The allowances for rounding errors in the proofs about poses. ε is 2⁻⁵², W is Σ (κ + τ ‖t̃‖²), and D holds
// the PoseMatrix's degrees. See docs/poses.md, "Rounding errors".
#pragma once

#include <limits>

#include "rotascope/poses/pose_matrix.h"

namespace rotascope::detail {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

/// At most the exact cost of the poses for which PoseMatrix::times() computed this one.
double leastPoseCost(const CostScale& scale, double computed_cost);

/// At least ‖D^(−1/2) (G − G̃)‖, where G is the exact (M − Λ) X of those poses, and G̃ the computed one.
double poseGradientError(PoseProblem& problem, double computed_cost);

/// At least the 2-norm of the error of PoseMatrix::scaled().
double poseMatrixError(const PoseMatrix& matrix, std::span<const Matrix3> multipliers);

}  // namespace rotascope::detail
