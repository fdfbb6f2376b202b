// The cost and its gradient at rotations, in one pass over the edges.
// See docs/theory.md, "The problem".
#pragma once

#include <span>

#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// The cost at some rotations, and its gradient for the moves R_i ← exp(ω_i) R_i. In these world-frame
/// coordinates the Hessian is close to 4 L ⊗ I₃.
struct CostAndGradient {
  double cost = 0;
  /// A row for each camera: 4 Σ_j w sin α_ij · axis_ij.
  Vectors gradient;
  /// At least Σ w sin(α/2), by which the cost's rounding error grows. Set by costAndGradientAt() only.
  double weighted_half_sines = 0;
};

CostAndGradient costAndGradientAt(const CameraGraph& graph, std::span<const Rotation> rotations);

/// What one Gauss–Newton step would save: an estimate of the height above the nearest stationary point.
double gaussNewtonSaving(Workspace& workspace, const CostAndGradient& evaluation);

}  // namespace rotascope::detail
