#pragma once

#include <optional>

#include "rotascope/scene/information_weights.h"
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

/// Whether an edge says nothing about its rotation.
bool lacksRotationInformation(const Information& information);

/// GTSAM's key for a symbol such as "a17": the letter in the top byte, and the number below it.
std::optional<CameraId> symbolId(std::string_view name);
/// The reverse, also for a key with a second letter, its label. Nothing for an id that is no such key.
std::optional<std::string> symbolName(CameraId id);

/// A time stamp in seconds. One that is too large for that counts milli-, micro- or nanoseconds since 1970.
double secondsOf(double stamp);

}  // namespace rotascope::io
