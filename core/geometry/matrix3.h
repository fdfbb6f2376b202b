#pragma once

#include "rotascope/geometry/rotation.h"

namespace rotascope {

inline Matrix3 product(const Matrix3& a, const Matrix3& b) {
  Matrix3 result;
#pragma GCC unroll 9
  for (int k = 0; k < 9; ++k) {
    const int row = k / 3 * 3;
    result[k] = a[row] * b[k % 3] + a[row + 1] * b[3 + k % 3] + a[row + 2] * b[6 + k % 3];
  }
  return result;
}

inline Vector3 product(const Matrix3& m, const Vector3& v) {
  return {dot({m[0], m[1], m[2]}, v), dot({m[3], m[4], m[5]}, v), dot({m[6], m[7], m[8]}, v)};
}

inline Matrix3 transposed(const Matrix3& m) {
  return {m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]};
}

inline Matrix3 scaledIdentity(double scale) {
  return {scale, 0, 0, 0, scale, 0, 0, 0, scale};
}

}  // namespace rotascope
