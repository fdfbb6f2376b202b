// How well the measurements determine poses.
// See docs/poses.md, "Misses and uncertainties".
#pragma once

#include <stop_token>

#include "rotascope/duality/spectrum.h"
#include "rotascope/poses/pose_graph.h"
#include "rotascope/support/factor_limits.h"

namespace rotascope {

/// Lengths are in the unit of the translations. These are linear estimates, and no proofs.
struct PoseAnalysis {
  /// For each edge, how far its translation is from what the other edges predict. Empty for one that nothing
  /// checks.
  std::vector<std::optional<double>> miss_lengths;
  /// For each camera, the root-mean-square error to expect of its position, seen from its component's first
  /// camera. Empty where no translation ties it to that one, or no loop shows the noise.
  std::vector<std::optional<double>> position_uncertainties;
};

/// Of poses that minimise the cost, or χ² if they are refined. Throws Cancelled.
PoseAnalysis analysePoses(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                          const SolvedPoses& solved, const std::stop_token& stop = {},
                          const FactorLimits& limits = {});

/// certificateSpectrum() for M − Λ with the positions eliminated, of the largest component. It has no
/// critical vector. Throws Cancelled.
Spectrum poseSpectrum(const PoseGraph& poses, std::span<const Rotation> world_from_camera, int count = 6,
                      const std::stop_token& stop = {});

}  // namespace rotascope
