// Replaces the nearly rigid edges of a camera rig by softer ones, so that a proof's rounding errors follow
// the weights of the other edges. See docs/theory.md, "Rigs".
#pragma once

#include <optional>

#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// From the given rotations to any others, the original cost falls by at most `error` more than this graph's
/// does.
struct SoftenedGraph {
  CameraGraph graph;
  double error = 0;
};

/// Each stiff edge gets a lower weight, and a larger residual that pulls with the same torque. Empty where no
/// edge is stiff.
std::optional<SoftenedGraph> softenStiffEdges(Workspace& workspace, std::span<const Rotation> rotations);

/// A lower bound on the original cost, from one on the softened cost. `rotations` are those it was softened
/// at.
double boundFromSoftened(const CameraGraph& original, const SoftenedGraph& softened,
                         std::span<const Rotation> rotations, double softened_bound);

}  // namespace rotascope::detail
