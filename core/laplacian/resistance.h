#pragma once

#include <vector>

#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// How precisely least squares on a connected graph predicts each of its edges and cameras, where an edge of
/// weight w has variance 1/w.
struct Resistances {
  /// For each edge, f = 1 − w ρ, where ρ is the effective resistance between its cameras. In [0, 1].
  std::vector<double> redundancies;
  /// For each camera, L⁺_ii.
  std::vector<double> camera_variances;
};

/// By selected inversion of the Laplacian's factor. Needs workspace.canFactor(1).
Resistances exactResistances(Workspace& workspace);

/// From the degrees alone: ρ_ij ≈ 1/d_i + 1/d_j, which is close on an expander and costs nothing.
Resistances localResistances(const CameraGraph& graph);

/// Exact where that costs about as much as solving, and otherwise from a random projection.
Resistances resistancesOf(Workspace& workspace);

/// The effective resistance between the cameras of each pair, which need not be an edge. Exact for a few
/// pairs, and for many from a random projection, to about a third.
std::vector<double> resistancesBetween(Workspace& workspace,
                                       std::span<const std::pair<CameraIndex, CameraIndex>> pairs);

}  // namespace rotascope::detail
