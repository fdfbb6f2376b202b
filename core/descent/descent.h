// Descent on rotations, by L-BFGS with the Laplacian as preconditioner.
// See docs/theory.md, "The solvers".
#pragma once

#include <functional>

#include "rotascope/descent/minimize.h"

namespace rotascope::detail {

struct RotationPoint : CostAndGradient {
  RotationPoint(const CameraGraph& graph, Rotations at)
      : CostAndGradient(costAndGradientAt(graph, at)), rotations(std::move(at)) {}

  Rotations rotations;
};

/// R_i ← exp(ω_i) R_i to second order, for the rows ω_i of `step`.
Rotations turned(std::span<const Rotation> rotations, const Vectors& step);

/// Descends toward a stationary point, with the Laplacian as preconditioner. Returns false if it ran out of
/// steps.
bool descend(Workspace& workspace, RotationPoint& point, const DescentGoal& goal,
             const std::function<void(const RotationPoint&)>& on_step = {});

}  // namespace rotascope::detail
