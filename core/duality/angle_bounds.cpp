// Evaluates the bounds on the residual angle without cancellation.
// See docs/theory.md, "The proofs".
#include "rotascope/duality/angle_bounds.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rotascope {

double alphaMaxRad(double fiedler, double max_degree) {
  // √(¼ + r) − ½, written so that it does not cancel for the tiny r of a long trajectory.
  const double ratio = std::max(fiedler, 0.0) / (2 * max_degree);
  return 2 * std::asin(ratio / (std::sqrt(0.25 + ratio) + 0.5));
}

double cycleBoundRad(std::size_t camera_count) {
  return std::numbers::pi / static_cast<double>(camera_count);
}

double alphaSharpRad(double normalized_fiedler) {
  return std::asin(std::sqrt(std::clamp(normalized_fiedler / 2, 0.0, 1.0)));
}

double perturbationBound(double max_residual_rad, double max_degree) {
  const double sine = std::sin(max_residual_rad / 2);
  return 2 * max_degree * sine * (1 + sine);
}

}  // namespace rotascope
