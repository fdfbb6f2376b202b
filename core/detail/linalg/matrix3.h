#pragma once

#include "rotascope/geometry/rotation.h"

namespace rotascope::detail {

inline Matrix3 times(const Matrix3& a, const Matrix3& b) {
  Matrix3 product;
#pragma GCC unroll 9
  for (int k = 0; k < 9; ++k) {
    const int row = k / 3 * 3;
    product[k] = a[row] * b[k % 3] + a[row + 1] * b[3 + k % 3] + a[row + 2] * b[6 + k % 3];
  }
  return product;
}

inline Matrix3 transposed(const Matrix3& m) {
  return {m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]};
}

inline Matrix3 scaledIdentity(double scale) {
  return {scale, 0, 0, 0, scale, 0, 0, 0, scale};
}

/// [M^½]† for a symmetric positive semidefinite M with entries of about 1.
Matrix3 inverseSquareRoot(const Matrix3& m);

}  // namespace rotascope::detail
