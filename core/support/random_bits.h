#pragma once

#include <cstdint>

namespace rotascope {

/// Seeded uniform random numbers (SplitMix64). The standard library's distributions differ between its
/// implementations; these do not, so a seed gives the same numbers everywhere.
class RandomBits {
 public:
  explicit RandomBits(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits();
  /// In [0, bound).
  std::uint64_t below(std::uint64_t bound);
  /// In [0, 1).
  double uniform();
  double uniform(double low, double high);

 private:
  std::uint64_t state_;
};

}  // namespace rotascope
