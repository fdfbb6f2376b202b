#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// One of COLMAP's camera models.
struct LensModel {
  enum class Projection { Pinhole, Fisheye, PrismFisheye, FieldOfView, Division, Unified, Equirectangular };

  std::string_view name;
  Projection projection = Projection::Pinhole;
  /// One letter for each parameter. f is both focal lengths, X and Y are one each, x and y the principal
  /// point; 1 to 6 are radial, a to c radial in the denominator, p and q tangential, and s to v thin prism
  /// coefficients. A projection's own parameters are written as 1 and 2.
  std::string_view parameters;
};

/// A model's place is its number in COLMAP's binary files and databases.
std::span<const LensModel> lensModels();

/// Null if there is none of that name.
const LensModel* findLensModel(std::string_view name);

/// The same calibration with its focal lengths multiplied, and an amount added to its first radial
/// coefficient.
Intrinsics adjusted(Intrinsics intrinsics, double focal_factor, double added_radial = 0);

/// Whether a calibration holds nothing but a focal length: square pixels, no distortion, and the principal
/// point exactly at the image's centre. COLMAP makes such a one from EXIF tags, and a calibration tool never
/// does.
bool isNominal(const Intrinsics& intrinsics);

/// Turns pixels into rays.
class Lens {
 public:
  /// Nothing for an unknown model, a wrong number of parameters, or a focal length that is not positive.
  static std::optional<Lens> from(const Intrinsics& intrinsics);

  /// Of unit length, with x right, y down and z forward. Nothing for a pixel that the lens cannot see.
  std::optional<Vector3> ray(double x_px, double y_px) const;

  /// Pixels for each radian at the image's centre.
  double focalPx() const { return (focal_x_ + focal_y_) / 2; }

  /// As for a calibration.
  Lens adjusted(double focal_factor, double added_radial) const;

  /// Whether straight lines stay straight but for distortion, so that a fundamental matrix has a meaning.
  bool isPerspective() const {
    return projection_ == LensModel::Projection::Pinhole || projection_ == LensModel::Projection::Division;
  }

  /// K, which ignores distortion.
  Matrix3 calibration() const { return {focal_x_, 0, centre_x_, 0, focal_y_, centre_y_, 0, 0, 1}; }

 private:
  using Point = std::array<double, 2>;

  Lens() = default;
  double& parameter(char letter);
  Point distorted(const Point& ideal) const;
  std::optional<Point> undistorted(const Point& seen) const;
  std::optional<Vector3> direction(const Point& seen) const;

  LensModel::Projection projection_ = LensModel::Projection::Pinhole;
  double focal_x_ = 0;
  double focal_y_ = 0;
  double centre_x_ = 0;
  double centre_y_ = 0;
  std::array<double, 6> radial_{};
  std::array<double, 3> rational_{};
  std::array<double, 2> tangential_{};
  std::array<double, 4> prism_{};
};

}  // namespace rotascope
