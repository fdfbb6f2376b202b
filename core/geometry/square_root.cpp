#include "rotascope/geometry/square_root.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numbers>

#include "rotascope/geometry/eigen.h"

namespace rotascope::detail {
namespace {

/// Beside entries of about 1, a smaller eigenvalue is rounding noise.
constexpr double kZeroEigenvalue = 1e-9;

/// Descending, from the trigonometric solution of the characteristic cubic.
std::array<double, 3> symmetricEigenvalues(const Matrix3& m) {
  const double mean = (m[0] + m[4] + m[8]) / 3;
  const Vector3 a{m[0] - mean, m[1], m[2]};
  const Vector3 b{m[3], m[4] - mean, m[5]};
  const Vector3 c{m[6], m[7], m[8] - mean};
  const double spread = std::sqrt((dot(a, a) + dot(b, b) + dot(c, c)) / 6);
  if (spread <= 1e-16 * mean) return {mean, mean, mean};
  const double angle =
      std::acos(std::clamp(dot(a, cross(b, c)) / (2 * spread * spread * spread), -1.0, 1.0)) / 3;
  const double largest = mean + 2 * spread * std::cos(angle);
  const double smallest = mean + 2 * spread * std::cos(angle + 2 * std::numbers::pi / 3);
  return {largest, 3 * mean - largest - smallest, smallest};
}

Matrix3 pseudoInverseSquareRoot(const Matrix3& m) {
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(toEigen(m));
  const Eigen::Vector3d inverse_roots = solver.eigenvalues().unaryExpr(
      [](double value) { return value > kZeroEigenvalue ? 1 / std::sqrt(value) : 0.0; });
  return toMatrix3(solver.eigenvectors() * inverse_roots.asDiagonal() * solver.eigenvectors().transpose());
}

}  // namespace

Matrix3 inverseSquareRoot(const Matrix3& m) {
  const auto [largest, middle, smallest] = symmetricEigenvalues(m);
  if (smallest <= 1e-3 * largest || smallest <= kZeroEigenvalue) return pseudoInverseSquareRoot(m);
  // By Cayley–Hamilton both U = M^½ and its inverse are polynomials in M and U's invariants (Hoger and
  // Carlson), which unlike eigenvectors stay accurate when eigenvalues coincide.
  const double a = std::sqrt(largest);
  const double b = std::sqrt(middle);
  const double c = std::sqrt(smallest);
  const double first = a + b + c;
  const double second = a * b + b * c + c * a;
  const double third = a * b * c;
  Matrix3 result = product(m, m);
  for (int k = 0; k < 9; ++k) {
    const double identity = k % 4 == 0 ? 1 : 0;
    const double root =
        ((first * first - second) * m[k] - result[k] + first * third * identity) / (first * second - third);
    result[k] = (m[k] - first * root + second * identity) / third;
  }
  return result;
}

}  // namespace rotascope::detail
