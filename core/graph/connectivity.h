#pragma once

#include <stop_token>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// How well a connected graph holds together. It depends on the weights, not on the measured rotations.
/// The eigenvalues come from an iterative method: they are figures to show, and no proof rests on them.
struct Connectivity {
  double min_degree = 0;
  double max_degree = 0;
  /// λ₂ of the weighted Laplacian L.
  double fiedler = 0;
  /// μ₂ of D^(−½) L D^(−½).
  double normalized_fiedler = 0;
  /// λ₂'s eigenvector, of unit length, with one entry for each camera.
  std::vector<double> fiedler_vector;
  /// Whether the graph is one cycle with equal weights, as Theorem 4.2 needs.
  bool is_uniform_cycle = false;
  /// False where the iteration ended early. The eigenvalue, and a bound on the residual angle that is
  /// computed from it, may then be too large.
  bool fiedler_converged = true;
  bool normalized_fiedler_converged = true;
};

/// The graph must be connected: see splitComponents(). Throws Cancelled.
Connectivity measureConnectivity(const CameraGraph& connected, const std::stop_token& stop = {});

}  // namespace rotascope
