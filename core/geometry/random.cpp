#include "rotascope/geometry/random.h"

namespace rotascope {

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
