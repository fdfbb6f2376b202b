#include "rotascope/twoview/lens.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rotascope {
namespace {

using Projection = LensModel::Projection;

constexpr std::array<LensModel, 18> kLensModels{{
    {"SIMPLE_PINHOLE", Projection::Pinhole, "fxy"},
    {"PINHOLE", Projection::Pinhole, "XYxy"},
    {"SIMPLE_RADIAL", Projection::Pinhole, "fxy1"},
    {"RADIAL", Projection::Pinhole, "fxy12"},
    {"OPENCV", Projection::Pinhole, "XYxy12pq"},
    {"OPENCV_FISHEYE", Projection::Fisheye, "XYxy1234"},
    {"FULL_OPENCV", Projection::Pinhole, "XYxy12pq3abc"},
    {"FOV", Projection::FieldOfView, "XYxy1"},
    {"SIMPLE_RADIAL_FISHEYE", Projection::Fisheye, "fxy1"},
    {"RADIAL_FISHEYE", Projection::Fisheye, "fxy12"},
    {"THIN_PRISM_FISHEYE", Projection::Fisheye, "XYxy12pq34su"},
    {"RAD_TAN_THIN_PRISM_FISHEYE", Projection::PrismFisheye, "XYxy123456qpstuv"},
    {"SIMPLE_DIVISION", Projection::Division, "fxy1"},
    {"DIVISION", Projection::Division, "XYxy1"},
    {"SIMPLE_FISHEYE", Projection::Fisheye, "fxy"},
    {"FISHEYE", Projection::Fisheye, "XYxy"},
    {"EUCM", Projection::Unified, "XYxy12"},
    {"EQUIRECTANGULAR", Projection::Equirectangular, "12"},
}};

/// 1 + c₀ s + c₁ s² + …
double radialFactor(std::span<const double> coefficients, double s) {
  double sum = 0;
  for (std::size_t k = coefficients.size(); k-- > 0;) sum = (sum + coefficients[k]) * s;
  return 1 + sum;
}

/// sin(x) / x
double sinc(double x) {
  return std::abs(x) < 1e-8 ? 1 : std::sin(x) / x;
}

}  // namespace

std::span<const LensModel> lensModels() {
  return kLensModels;
}

const LensModel* findLensModel(std::string_view name) {
  const auto* found = std::ranges::find(kLensModels, name, &LensModel::name);
  return found == kLensModels.end() ? nullptr : found;
}

Intrinsics adjusted(Intrinsics intrinsics, double focal_factor, double added_radial) {
  const LensModel* model = findLensModel(intrinsics.model);
  for (std::size_t k = 0; model && k < std::min(model->parameters.size(), intrinsics.parameters.size());
       ++k) {
    if (std::string_view("fXY").find(model->parameters[k]) != std::string_view::npos)
      intrinsics.parameters[k] *= focal_factor;
    if (model->parameters[k] == '1') intrinsics.parameters[k] += added_radial;
  }
  return intrinsics;
}

bool isNominal(const Intrinsics& intrinsics) {
  const LensModel* model = findLensModel(intrinsics.model);
  if (!model || model->parameters.size() != intrinsics.parameters.size()) return false;
  for (std::size_t k = 0; k < intrinsics.parameters.size(); ++k) {
    const char letter = model->parameters[k];
    const bool is_focal = letter == 'f' || letter == 'X' || letter == 'Y';
    const double nominal = is_focal        ? intrinsics.parameters[0]
                           : letter == 'x' ? intrinsics.width_px / 2.0
                           : letter == 'y' ? intrinsics.height_px / 2.0
                                           : 0;
    if (intrinsics.parameters[k] != nominal) return false;
  }
  return true;
}

Lens Lens::adjusted(double focal_factor, double added_radial) const {
  Lens lens = *this;
  lens.focal_x_ *= focal_factor;
  lens.focal_y_ *= focal_factor;
  lens.radial_[0] += added_radial;
  return lens;
}

double& Lens::parameter(char letter) {
  if (letter >= '1' && letter <= '6') return radial_[letter - '1'];
  if (letter >= 'a' && letter <= 'c') return rational_[letter - 'a'];
  if (letter >= 'p' && letter <= 'q') return tangential_[letter - 'p'];
  if (letter >= 's' && letter <= 'v') return prism_[letter - 's'];
  if (letter >= 'x') return letter == 'x' ? centre_x_ : centre_y_;
  return letter == 'Y' ? focal_y_ : focal_x_;
}

std::optional<Lens> Lens::from(const Intrinsics& intrinsics) {
  const LensModel* model = findLensModel(intrinsics.model);
  if (!model || model->parameters.size() != intrinsics.parameters.size()) return std::nullopt;
  Lens lens;
  lens.projection_ = model->projection;
  for (std::size_t k = 0; k < intrinsics.parameters.size(); ++k) {
    lens.parameter(model->parameters[k]) = intrinsics.parameters[k];
  }
  if (model->parameters[0] == 'f') lens.focal_y_ = lens.focal_x_;
  if (model->projection == Projection::Equirectangular) {
    lens.centre_x_ = lens.radial_[0] / 2;
    lens.centre_y_ = lens.radial_[1] / 2;
    lens.focal_x_ = lens.centre_x_ / std::numbers::pi;
    lens.focal_y_ = lens.radial_[1] / std::numbers::pi;
  }
  if (!(lens.focal_x_ > 0 && lens.focal_y_ > 0)) return std::nullopt;
  return lens;
}

Lens::Point Lens::distorted(const Point& ideal) const {
  const double squared_radius = ideal[0] * ideal[0] + ideal[1] * ideal[1];
  const double scale = radialFactor(radial_, squared_radius) / radialFactor(rational_, squared_radius);
  const Point radial{scale * ideal[0], scale * ideal[1]};
  // One model applies the remaining terms after the radial ones, and the others beside them.
  const auto [x, y] = projection_ == Projection::PrismFisheye ? radial : ideal;
  const double s = x * x + y * y;
  const auto [p, q] = tangential_;
  return {radial[0] + 2 * p * x * y + q * (s + 2 * x * x) + s * (prism_[0] + s * prism_[1]),
          radial[1] + 2 * q * x * y + p * (s + 2 * y * y) + s * (prism_[2] + s * prism_[3])};
}

std::optional<Lens::Point> Lens::undistorted(const Point& seen) const {
  constexpr int kMostSteps = 30;
  constexpr double kStep = 1e-7;
  Point ideal = seen;
  for (int step = 0; step < kMostSteps; ++step) {
    const Point at = distorted(ideal);
    const Point miss{seen[0] - at[0], seen[1] - at[1]};
    if (std::abs(miss[0]) + std::abs(miss[1]) < 1e-10) return ideal;
    const Point right = distorted({ideal[0] + kStep, ideal[1]});
    const Point down = distorted({ideal[0], ideal[1] + kStep});
    const Point by_x{right[0] - at[0], right[1] - at[1]};
    const Point by_y{down[0] - at[0], down[1] - at[1]};
    const double determinant = by_x[0] * by_y[1] - by_x[1] * by_y[0];
    // Beyond the fold of a polynomial, a pixel belongs to no ray.
    if (!(determinant > 0)) break;
    ideal[0] += kStep * (miss[0] * by_y[1] - miss[1] * by_y[0]) / determinant;
    ideal[1] += kStep * (miss[1] * by_x[0] - miss[0] * by_x[1]) / determinant;
  }
  return std::nullopt;
}

std::optional<Vector3> Lens::direction(const Point& seen) const {
  const auto [x, y] = seen;
  const double s = x * x + y * y;
  const double first = radial_[0];
  const double second = radial_[1];
  switch (projection_) {
    case Projection::Division:
      return Vector3{x, y, 1 + first * s};
    case Projection::Equirectangular:
      return Vector3{std::cos(y) * std::sin(x), std::sin(y), std::cos(y) * std::cos(x)};
    case Projection::FieldOfView: {
      const double angle = first * std::sqrt(s);
      const double scale = sinc(angle) * std::cos(first / 2) / sinc(first / 2);
      return Vector3{scale * x, scale * y, std::cos(angle)};
    }
    case Projection::Unified: {
      const double root = std::sqrt(1 - (2 * first - 1) * second * s);
      return Vector3{x, y, (1 - first * first * second * s) / (first * root + 1 - first)};
    }
    default:
      break;
  }
  const std::optional<Point> ideal = undistorted(seen);
  if (!ideal) return std::nullopt;
  const auto [u, v] = *ideal;
  if (projection_ == Projection::Pinhole) return Vector3{u, v, 1};
  const double angle = std::sqrt(u * u + v * v);
  return Vector3{sinc(angle) * u, sinc(angle) * v, std::cos(angle)};
}

std::optional<Vector3> Lens::ray(double x_px, double y_px) const {
  const std::optional<Vector3> along =
      direction({(x_px - centre_x_) / focal_x_, (y_px - centre_y_) / focal_y_});
  if (!along || !std::isnormal(norm(*along))) return std::nullopt;
  return (1 / norm(*along)) * *along;
}

}  // namespace rotascope
