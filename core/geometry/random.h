#pragma once

#include <cstdint>

#include "rotascope/geometry/rotation.h"

namespace rotascope {

/// Seeded random numbers (SplitMix64). The standard library's distributions differ between its
/// implementations; these do not, so a seed names the same scene everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits();
  /// In [0, bound).
  std::uint64_t below(std::uint64_t bound);
  /// In [0, 1).
  double uniform();
  double uniform(double low, double high);
  /// Mean 0, standard deviation 1.
  double normal();
  /// Uniform on the unit sphere.
  Vector3 direction();
  /// Uniform on SO(3).
  Rotation rotation();
  /// The paper's noise: a uniform axis and a normal angle.
  Rotation noise(double sigma_rad);

 private:
  std::uint64_t state_;
};

}  // namespace rotascope
