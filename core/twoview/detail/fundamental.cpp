#include "rotascope/twoview/detail/fundamental.h"

#include <Eigen/Cholesky>

#include "rotascope/geometry/eigen.h"

namespace rotascope::twoview {
namespace {

Eigen::Vector3d homogeneousOf(const Pixel& pixel) {
  return {pixel[0], pixel[1], 1};
}

bool fitsMost(const Eigen::Matrix3d& fundamental, std::span<const PixelMatch> matches) {
  constexpr double kMaxErrorPx = 4;
  std::size_t near = 0;
  for (const auto& [first, second] : matches) {
    const Eigen::Vector3d in_second = fundamental * homogeneousOf(first);
    const Eigen::Vector3d in_first = fundamental.transpose() * homogeneousOf(second);
    near += std::abs(homogeneousOf(second).dot(in_second)) <
            kMaxErrorPx * std::sqrt(in_first.head<2>().squaredNorm() + in_second.head<2>().squaredNorm());
  }
  return 2 * near > matches.size();
}

/// Hartley's normalisation of one side's pixels: to a mean of 0 and a mean square of 1.
Eigen::Matrix3d normalisationOf(std::span<const PixelMatch> matches, std::size_t side) {
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const PixelMatch& match : matches)
    moments += homogeneousOf(match[side]) * homogeneousOf(match[side]).transpose() / matches.size();
  const double x = moments(0, 2);
  const double y = moments(1, 2);
  const double scale = 1 / std::sqrt(moments(0, 0) + moments(1, 1) - x * x - y * y);
  return toEigen(Matrix3{scale, 0, -scale * x, 0, scale, -scale * y, 0, 0, 1});
}

}  // namespace

std::optional<Matrix3> fundamentalFor(std::span<const PixelMatch> matches,
                                      const std::optional<Matrix3>& given) {
  if (given && fitsMost(toEigen(*given), matches)) return given;
  if (matches.size() < 8) return std::nullopt;
  using Vector9d = Eigen::Matrix<double, 9, 1>;
  const Eigen::Matrix3d of_first = normalisationOf(matches, 0);
  const Eigen::Matrix3d of_second = normalisationOf(matches, 1);
  Eigen::Matrix<double, 9, 9> normal = 1e-10 * Eigen::Matrix<double, 9, 9>::Identity();
  for (const auto& [first, second] : matches) {
    const Eigen::Matrix3d row =
        of_second * homogeneousOf(second) * (of_first * homogeneousOf(first)).transpose();
    normal.noalias() += row.reshaped() * row.reshaped().transpose();
  }
  // Inverse iteration, for the least eigenvector.
  const Eigen::LLT<Eigen::Matrix<double, 9, 9>> factor(normal);
  Vector9d entries = Vector9d::LinSpaced(1, 2);
  for (int step = 0; step < 20; ++step) entries = factor.solve(entries).normalized().eval();
  const Eigen::Matrix3d fitted =
      of_second.transpose() * Eigen::Map<Eigen::Matrix3d>(entries.data()) * of_first;
  return fitsMost(fitted, matches) ? std::optional(toMatrix3(fitted)) : std::nullopt;
}

}  // namespace rotascope::twoview
