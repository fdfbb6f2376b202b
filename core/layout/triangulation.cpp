#include "rotascope/layout/triangulation.h"

#include <cmath>

namespace rotascope {

std::optional<Vector3> triangulate(const std::array<Vector3, 2>& origins,
                                   const std::array<Vector3, 2>& directions) {
  // Below this, the half degree by which a good rotation may be off changes the depth by over a tenth.
  constexpr double kLeastParallaxRad = toRadians(5);
  const double cosine = dot(directions[0], directions[1]);
  if (!(std::abs(cosine) < std::cos(kLeastParallaxRad))) return {};
  const Vector3 baseline = origins[1] - origins[0];
  const double along_first = dot(baseline, directions[0]);
  const double along_second = dot(baseline, directions[1]);
  const double first_depth = (along_first - cosine * along_second) / (1 - cosine * cosine);
  const double second_depth = (cosine * along_first - along_second) / (1 - cosine * cosine);
  if (!(first_depth > 0 && second_depth > 0)) return {};
  return 0.5 * (origins[0] + first_depth * directions[0] + origins[1] + second_depth * directions[1]);
}

}  // namespace rotascope
