#include "rotascope/teaching/toy_problems.h"

#include <algorithm>
#include <cmath>

#include "rotascope/teaching/diagram.h"
#include "rotascope/teaching/matrices.h"

namespace rotascope::teaching {
namespace {

/// Every figure here is in closed form and near 1, so anything smaller is a rounding error.
constexpr double kToyZero = 1e-9;

/// The angle between neighbouring vectors that maximises 2 cos θ + c cos 2θ.
double bestOpeningRad(double c) {
  return c >= -0.5 ? 0 : std::acos(-1 / (2 * c));
}

std::vector<double> eigenvaluesWith(const Vector3& diagonal, const Vector3& pairs) {
  Matrix matrix(3, 3);
  matrix[0][0] = diagonal.x;
  matrix[1][1] = diagonal.y;
  matrix[2][2] = diagonal.z;
  matrix[0][1] = matrix[1][0] = pairs.x;
  matrix[1][2] = matrix[2][1] = pairs.y;
  matrix[0][2] = matrix[2][0] = pairs.z;
  return eigenvaluesOf(matrix);
}

}  // namespace

CircleProblem::CircleProblem(const SceneSpec& spec) : tilt_(spec.tilt.value_or(0)) {
  if (spec.point) guess_ = levelDirection(toRadians(*spec.point));
  // pᵀ(Ap − b), which is the λ of Ap − b = λp where there is one.
  const double own = guess_ ? cost(*guess_) + tilt_ * dot(*guess_, kSoftAxis) : 0;
  multiplier_ = spec.multiplier.value_or(own) - spec.shift.value_or(0);
}

double CircleProblem::cost(const Vector3& point) const {
  const double soft = dot(point, kSoftAxis);
  const double stiff = dot(point, kStiffAxis);
  return kSoftEigenvalue * soft * soft + kStiffEigenvalue * stiff * stiff - 2 * tilt_ * soft;
}

double CircleProblem::lagrangian(const Vector3& point) const {
  return cost(point) + multiplier_ * (1 - dot(point, point));
}

std::optional<Vector3> CircleProblem::lowestPoint() const {
  const double curvature = kSoftEigenvalue - multiplier_;
  if (curvature > kToyZero) return tilt_ / curvature * kSoftAxis;
  // A level trough is least all along its axis, and a tilted one runs downhill for ever.
  if (curvature >= -kToyZero && !tilted()) return Vector3();
  return {};
}

ToyFigures CircleProblem::figures() const {
  const std::optional<Vector3> lowest = lowestPoint();
  ToyFigures figures{.optimum = cost(kSoftAxis),
                     .multiplier = multiplier_,
                     .min_eigenvalue = kSoftEigenvalue - multiplier_,
                     .dual = lowest ? lagrangian(*lowest) : -std::numeric_limits<double>::infinity()};
  if (!guess_) return figures;
  figures.cost = cost(*guess_);
  const double half_slope =
      dot(*guess_, kStiffAxis) * ((kStiffEigenvalue - kSoftEigenvalue) * dot(*guess_, kSoftAxis) + tilt_);
  figures.stationary = std::abs(half_slope) < kToyZero ? 1 : 0;
  return figures;
}

Vector3 gramOfOpening(double opening_rad) {
  return {std::cos(opening_rad), std::cos(opening_rad), std::cos(2 * opening_rad)};
}

SignsProblem::SignsProblem(const SceneSpec& spec)
    : measurements_{1, 1, spec.measured.value_or(1)},
      corner_(spec.corner),
      opening_deg_(spec.opening),
      shift_(spec.shift.value_or(0)) {}

std::array<Vector3, 3> SignsProblem::vectors() const {
  constexpr Vector3 kPlus{0, 1, 0};
  if (corner_) {
    const Vector3& y = kCorners.at(static_cast<std::size_t>(*corner_));
    return {kPlus, y.x * kPlus, y.z * kPlus};
  }
  const double opening_rad = opening_deg_ ? toRadians(*opening_deg_) : bestOpeningRad(measurements_.z);
  return {kPlus, levelDirection(std::numbers::pi / 2 - opening_rad),
          levelDirection(std::numbers::pi / 2 - 2 * opening_rad)};
}

Vector3 SignsProblem::shown() const {
  const std::array<Vector3, 3> v = vectors();
  return {dot(v[0], v[1]), dot(v[1], v[2]), dot(v[0], v[2])};
}

Vector3 SignsProblem::best() const {
  return gramOfOpening(bestOpeningRad(measurements_.z));
}

double SignsProblem::cost(const Vector3& y) const {
  return 2 * (2 + std::abs(measurements_.z) - dot(measurements_, y));
}

double SignsProblem::level() const {
  return cost(best()) - 3 * shift_;
}

ToyFigures SignsProblem::figures() const {
  ToyFigures figures{.cost = cost(shown()), .optimum = cost(kCorners[0]), .relaxed = cost(best())};
  for (const Vector3& corner : kCorners) figures.optimum = std::min(figures.optimum, cost(corner));
  figures.gap = figures.optimum - figures.relaxed;
  // Λ_i = Σ_j R̃_ij Y_ji, as for rotations.
  const Vector3 y = best();
  const double closing = measurements_.z * y.z;
  const Vector3 multipliers{y.x + closing + shift_, y.x + y.y + shift_, y.y + closing + shift_};
  figures.min_eigenvalue = eigenvaluesWith(multipliers, -measurements_).front();
  figures.dual = figures.min_eigenvalue >= -kToyZero ? level() : -std::numeric_limits<double>::infinity();
  figures.rank = static_cast<double>(std::ranges::count_if(eigenvaluesWith({1, 1, 1}, shown()),
                                                           [](double value) { return value > kToyZero; }));
  return figures;
}

ToyFigures toyFigures(const SceneSpec& spec) {
  return spec.family == SceneFamily::Circle ? CircleProblem(spec).figures() : SignsProblem(spec).figures();
}

}  // namespace rotascope::teaching
