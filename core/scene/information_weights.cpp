#include "rotascope/scene/information_weights.h"

#include <algorithm>

namespace rotascope {
namespace {

/// 1 / tr Ω⁻¹ of the 3 × 3 block from this row on, or 0.
double harmonicSum(const Information& information, std::size_t first) {
  const auto omega = [&](std::size_t row, std::size_t column) {
    return information[informationIndex(first + row, first + column)];
  };
  const Vector3 a{omega(0, 0), omega(0, 1), omega(0, 2)};
  const Vector3 b{omega(0, 1), omega(1, 1), omega(1, 2)};
  const Vector3 c{omega(0, 2), omega(1, 2), omega(2, 2)};
  const Vector3 minors{cross(b, c).x, cross(c, a).y, cross(a, b).z};
  const double determinant = dot(cross(a, b), c);
  return a.x > 0 && minors.z > 0 && determinant > 0 ? determinant / (minors.x + minors.y + minors.z) : 0;
}

}  // namespace

bool measuresOnlyYaw(const Information& information) {
  return information.back() > 0 &&
         std::ranges::count(std::span(information).subspan(informationIndex(3, 3)), 0.0) == 5;
}

std::optional<double> weightOf(const Information& information, bool planar) {
  const double weight =
      planar || measuresOnlyYaw(information) ? information.back() : 1.5 * harmonicSum(information, 3);
  return weight > 0 ? std::optional(weight) : std::nullopt;
}

double translationWeightOf(const Information& information, bool planar) {
  if (!planar) return 3 * harmonicSum(information, 0);
  const double xx = information[0];
  const double yy = information[informationIndex(1, 1)];
  const double determinant = xx * yy - information[1] * information[1];
  return xx > 0 && determinant > 0 ? 2 * determinant / (xx + yy) : 0;
}

}  // namespace rotascope
