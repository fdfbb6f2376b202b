#include "rotascope/layout/detail/methods.h"

#include <algorithm>
#include <cmath>

#include "rotascope/geometry/random.h"
#include "rotascope/support/indices.h"

namespace rotascope::detail {

namespace {

/// Many photographs of one view would stand in a clump. This keeps each direction's bearing from the mean
/// one, and their order by distance from it, and spreads them evenly over a cap of the sphere.
void fanOut(Positions& directions) {
  constexpr std::size_t kFewestToClump = 50;
  constexpr double kCapRad = toRadians(60);
  // The length of the mean direction from which it sets in, gradually so that a running solve does not jump.
  constexpr double kSpreadMean = 0.8;
  constexpr double kClumpedMean = 0.9;
  const auto count = static_cast<double>(directions.size());
  Vector3 mean;
  for (const Vector3& direction : directions) mean += 1 / count * direction;
  const double share = std::min((norm(mean) - kSpreadMean) / (kClumpedMean - kSpreadMean), 1.0);
  if (directions.size() < kFewestToClump || !(share > 0)) return;
  const Vector3 axis = 1 / norm(mean) * mean;
  double rank = 0;
  for (const auto k :
       indicesSortedBy(directions.size(), [&](std::size_t n) { return -dot(directions[n], axis); })) {
    const Vector3 aside = directions[k] - dot(directions[k], axis) * axis;
    const double even_rad = kCapRad * std::sqrt(++rank / count);
    if (norm(aside) < 1e-9) continue;
    const double angle_rad = std::lerp(std::atan2(norm(aside), dot(directions[k], axis)), even_rad, share);
    directions[k] = std::cos(angle_rad) * axis + std::sin(angle_rad) / norm(aside) * aside;
  }
}

}  // namespace

Positions orbitPositions(std::span<const Rotation> world_from_camera, Facing facing) {
  const Vector3 backward = -forwardOf(facing);
  Positions positions;
  positions.reserve(world_from_camera.size());
  for (const Rotation& rotation : world_from_camera) positions.push_back(rotation * backward);
  fanOut(positions);
  // The rotations say nothing of distance, and a little spread parts cameras that look the same way.
  Random random(1);
  for (Vector3& position : positions) position = random.uniform(0.94, 1.06) * position;
  return positions;
}

}  // namespace rotascope::detail
