#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "rotascope/synth/synthetic_scene.h"

namespace rotascope {

struct FalseLoopOptions {
  /// For a share s of all loop closures to be false, add s / (1 − s) times those that there are.
  std::size_t count = 1;
  std::uint64_t seed = 1;
  /// Unless 0, each false rotation is at least this far from what `world_from_camera` implies. At most 179°.
  double least_error_rad = 0;
  /// The true rotations, one for each camera. Only `least_error_rad` needs them.
  std::span<const Rotation> world_from_camera;
};

/// Appends false loop closures to a pose graph, to test robust methods on real data. Each joins two uniformly
/// drawn cameras whose ids are not consecutive, by a uniform rotation: about z in a planar scene. It copies
/// its translation, information and file weight from a true loop closure, so those alone do not give it away.
/// A larger count keeps the edges of a smaller one. Throws std::invalid_argument on bad options, or if there
/// is no loop closure.
SyntheticScene addFalseLoops(Scene scene, const FalseLoopOptions& options);

}  // namespace rotascope
