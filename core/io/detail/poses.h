#pragma once

#include <optional>

#include "rotascope/scene/scene.h"

namespace rotascope::io {

/// The half turn about x between Bundler's camera axes and COLMAP's. It is its own inverse.
constexpr Rotation kBundlerFlip{0, 1, 0, 0};

/// Throws a Fault unless the matrix is close to a rotation.
Rotation rotationFromMatrix(const Matrix3& m);

/// Of unit length. Throws a Fault if the quaternion is zero or not finite.
Rotation unitQuaternion(const Rotation& quaternion);

/// Throws a Fault if the position is NaN or out of all proportion.
const Vector3& checkedPlace(const Vector3& place);

/// Files mark an unknown rotation by zeros.
bool isZero(const Matrix3& matrix);
bool isZero(const Rotation& quaternion);

/// 3 / (2 tr Ω⁻¹) of the rotation block Ω, or its last entry in a 2D graph. Nothing unless that block is
/// positive definite.
std::optional<double> weightOf(const Information& information, bool planar);

/// Whether an edge says nothing about its rotation.
bool lacksRotationInformation(const Information& information);

/// GTSAM's key for a symbol such as "a17": the letter in the top byte, and the number below it.
std::optional<CameraId> symbolId(std::string_view name);
/// The reverse, also for a key with a second letter, its label. Nothing for an id that is no such key.
std::optional<std::string> symbolName(CameraId id);

/// A time stamp in seconds. One that is too large for that counts milli-, micro- or nanoseconds since 1970.
double secondsOf(double stamp);

/// Where in an Information the entry of a row and a column is, for row ≤ column.
constexpr std::size_t informationIndex(std::size_t row, std::size_t column) {
  return row * (11 - row) / 2 + column;
}

}  // namespace rotascope::io
