#pragma once

#include "rotascope/geometry/rotation.h"
#include "rotascope/support/random_bits.h"

namespace rotascope {

/// Seeded random angles, directions and rotations. A seed names the same scene everywhere.
class Random : public RandomBits {
 public:
  using RandomBits::RandomBits;

  /// Mean 0, standard deviation 1.
  double normal();
  /// Uniform on the unit sphere.
  Vector3 direction();
  /// Uniform on SO(3).
  Rotation rotation();
  /// The paper's noise: a uniform axis and a normal angle.
  Rotation noise(double sigma_rad);
};

}  // namespace rotascope
