#include "rotascope/support/random_bits.h"

namespace rotascope {

std::uint64_t RandomBits::bits() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

std::uint64_t RandomBits::below(std::uint64_t bound) {
  return bits() % bound;
}

double RandomBits::uniform() {
  return static_cast<double>(bits() >> 11) * 0x1p-53;
}

double RandomBits::uniform(double low, double high) {
  return low + (high - low) * uniform();
}

}  // namespace rotascope
