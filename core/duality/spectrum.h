// The multipliers Λ and the lowest eigenvalues of Λ − R̃, for display.
// See docs/theory.md, "The certificate".
#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// The low end of the spectrum of S = Λ − R̃. At a stationary point of a connected graph three eigenvalues
/// are zero; at a certified one the fourth is the margin.
struct Spectrum {
  /// Ascending. Estimates from above, accurate to about six digits.
  std::vector<double> eigenvalues;
  /// The critical eigenvector, as one world-frame vector for each camera: that of the smallest eigenvalue
  /// apart from the three of the gauge. Of unit length, so |v_i|² is camera i's share.
  std::vector<Vector3> critical_vector;
  double critical_eigenvalue = 0;
  /// cost + 3n · min(λ_min, 0), with λ_min proven by a factorisation; never below 0.
  double lower_bound = 0;
};

/// Λ_i for each camera: the symmetric part of Σ_j w R̃_ij R_jᵀ R_i.
std::vector<Matrix3> multipliers(const CameraGraph& graph, std::span<const Rotation> world_from_camera);

/// The `count` smallest eigenvalues. The graph must be connected: see splitComponents(). Throws Cancelled.
Spectrum certificateSpectrum(const CameraGraph& connected, std::span<const Rotation> world_from_camera,
                             int count = 6, const std::stop_token& stop = {});

}  // namespace rotascope
