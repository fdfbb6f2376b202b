#include "rotascope/io/detail/poses.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/detail/fault.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// A key has room for more, but then a hash or a time stamp could pass for one.
constexpr int kSymbolNumberBits = 40;

bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

}  // namespace

Rotation rotationFromMatrix(const Matrix3& m) {
  const Eigen::Matrix3d matrix = toEigen(m);
  if (!matrix.allFinite()) throw Fault("the rotation matrix holds NaN or infinity");
  // Wide enough for a matrix that was rounded to two decimals.
  constexpr double kTolerance = 0.05;
  const Eigen::Matrix3d excess = matrix * matrix.transpose() - Eigen::Matrix3d::Identity();
  if (!(excess.array().abs() < kTolerance).all())
    throw Fault("the matrix is not a rotation: it is not orthonormal");
  if (matrix.determinant() < 0) throw Fault("the matrix is a reflection, not a rotation");
  return Rotation::nearestTo(m);
}

Rotation unitQuaternion(const Rotation& quaternion) {
  const double squared_length = quaternion.squaredLength();
  if (!std::isfinite(squared_length)) throw Fault("the quaternion is not finite");
  if (squared_length < 1e-20) throw Fault("a zero quaternion is not a rotation");
  // One that is already of unit length keeps its digits, so that a round trip is exact.
  return std::abs(squared_length - 1) > 1e-15 ? quaternion.normalized() : quaternion;
}

const Vector3& checkedPlace(const Vector3& place) {
  if (!(dot(place, place) < 1e200)) throw Fault("a position is NaN, or further away than 1e100");
  return place;
}

bool isZero(const Matrix3& matrix) {
  return matrix == Matrix3{};
}

bool isZero(const Rotation& quaternion) {
  return quaternion == Rotation{0, 0, 0, 0};
}

bool lacksRotationInformation(const Information& information) {
  return std::ranges::all_of(std::span(information).subspan(informationIndex(3, 3)),
                             [](double entry) { return entry == 0; });
}

std::optional<CameraId> symbolId(std::string_view name) {
  if (name.size() < 2 || !isLetter(name[0]) || !std::ranges::all_of(name.substr(1), isDigit))
    return std::nullopt;
  const std::optional<std::uint64_t> number = parseWholeNumber(name.substr(1));
  if (!number || *number >> kSymbolNumberBits != 0) return std::nullopt;
  return static_cast<CameraId>(name[0]) << 56 | *number;
}

std::optional<std::string> symbolName(CameraId id) {
  const auto letter = static_cast<char>(id >> 56);
  const auto label = static_cast<char>(id >> 48);
  const CameraId number = id & ((CameraId{1} << 48) - 1);
  if (!isLetter(letter) || (label != 0 && !isLetter(label)) || number >> kSymbolNumberBits != 0)
    return std::nullopt;
  return std::string(1, letter).append(label != 0 ? 1 : 0, label).append(std::to_string(number));
}

double secondsOf(double stamp) {
  // The year 5138 in seconds, and 1973 in milliseconds.
  constexpr double kLatestSeconds = 1e11;
  for (const double per_second : {1.0, 1e3, 1e6}) {
    if (std::abs(stamp) < kLatestSeconds * per_second) return stamp / per_second;
  }
  return stamp / 1e9;
}

}  // namespace rotascope::io
