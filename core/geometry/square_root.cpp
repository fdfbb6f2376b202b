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
std::array<double, 3> symmetricEigenvalues(const Eigen::Matrix3d& m) {
  const double mean = m.trace() / 3;
  const Eigen::Matrix3d traceless = m - mean * Eigen::Matrix3d::Identity();
  const double spread = std::sqrt(traceless.squaredNorm() / 6);
  if (spread <= 1e-16 * mean) return {mean, mean, mean};
  const double angle =
      std::acos(std::clamp(traceless.determinant() / (2 * spread * spread * spread), -1.0, 1.0)) / 3;
  const double largest = mean + 2 * spread * std::cos(angle);
  const double smallest = mean + 2 * spread * std::cos(angle + 2 * std::numbers::pi / 3);
  return {largest, 3 * mean - largest - smallest, smallest};
}

Matrix3 pseudoInverseSquareRoot(const Eigen::Matrix3d& m) {
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(m);
  const Eigen::Vector3d inverse_roots = solver.eigenvalues().unaryExpr(
      [](double value) { return value > kZeroEigenvalue ? 1 / std::sqrt(value) : 0.0; });
  return toMatrix3(solver.eigenvectors() * inverse_roots.asDiagonal() * solver.eigenvectors().transpose());
}

}  // namespace

Matrix3 inverseSquareRoot(const Matrix3& matrix) {
  // The cubic gives the small eigenvalues only to the precision of the largest.
  constexpr double kMinEigenvalueRatio = 1e-3;
  const Eigen::Matrix3d m = toEigen(matrix);
  const auto [largest, middle, smallest] = symmetricEigenvalues(m);
  if (smallest <= kMinEigenvalueRatio * largest || smallest <= kZeroEigenvalue)
    return pseudoInverseSquareRoot(m);
  // By Cayley–Hamilton both U = M^½ and its inverse are polynomials in M and U's invariants (Hoger and
  // Carlson), which unlike eigenvectors stay accurate when eigenvalues coincide.
  const double a = std::sqrt(largest);
  const double b = std::sqrt(middle);
  const double c = std::sqrt(smallest);
  const double first = a + b + c;
  const double second = a * b + b * c + c * a;
  const double third = a * b * c;
  const Eigen::Matrix3d identity = Eigen::Matrix3d::Identity();
  const Eigen::Matrix3d root =
      ((first * first - second) * m - m * m + first * third * identity) / (first * second - third);
  return toMatrix3((m - first * root + second * identity) / third);
}

}  // namespace rotascope::detail
