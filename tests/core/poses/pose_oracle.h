// Seeded pose graphs, and their definitions as dense matrices in long double.
#pragma once

#include "rotascope/poses/pose_graph.h"
#include "tests/support/extended_precision.h"

namespace rotascope::test {

using ExactMatrix = Eigen::Matrix<Exact, Eigen::Dynamic, Eigen::Dynamic>;

struct PoseRecipe {
  std::uint64_t seed = 1;
  bool planar = false;
  int cameras = 10;
  int chords = 4;
  /// In radians, and in the radius of the ring.
  double noise = 0.02;
  /// κ and τ are each spread over this many powers of ten.
  double decades = 0;
  double radius = 3;
};

/// A ring of poses with chords, and its truth.
struct PoseSample {
  explicit PoseSample(const PoseRecipe& recipe);

  PoseGraph poses;
  Rotations rotations;
  Positions positions;
};

Exact exactPoseCost(const PoseGraph& poses, const Rotations& rotations, const Positions& positions);

/// The cost that damped Gauss–Newton steps reach from these poses.
Exact exactLocalMinimum(const PoseGraph& poses, const Rotations& rotations, const Positions& positions);

/// M and X, with four rows for each camera: see docs/poses.md.
ExactMatrix exactPoseMatrix(const PoseGraph& poses);
ExactMatrix exactPoseRows(bool planar, const Rotations& rotations, const Positions& positions);

/// The bound cost + rows · min(λ_min, 0) that duality gives at these rotations, with the positions
/// eliminated.
Exact exactDualBound(const PoseGraph& poses, const Rotations& rotations);

}  // namespace rotascope::test
