#include "rotascope/geometry/random.h"

namespace rotascope {

std::uint64_t Random::bits() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

std::uint64_t Random::below(std::uint64_t bound) {
  return bits() % bound;
}

double Random::uniform() {
  return static_cast<double>(bits() >> 11) * 0x1p-53;
}

double Random::uniform(double low, double high) {
  return low + (high - low) * uniform();
}

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(uniform(0, 2 * std::numbers::pi));
}

Vector3 Random::direction() {
  const double z = uniform(-1, 1);
  const double azimuth_rad = uniform(0, 2 * std::numbers::pi);
  const double radius = std::sqrt(1 - z * z);
  return {radius * std::cos(azimuth_rad), radius * std::sin(azimuth_rad), z};
}

Rotation Random::rotation() {
  return Rotation{normal(), normal(), normal(), normal()}.normalized();
}

Rotation Random::noise(double sigma_rad) {
  const Vector3 axis = direction();
  return Rotation::fromAxisAngle(sigma_rad * normal() * axis);
}

}  // namespace rotascope
