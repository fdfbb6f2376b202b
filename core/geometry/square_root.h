#pragma once

#include "rotascope/geometry/rotation.h"

namespace rotascope::detail {

/// [M^½]† for a symmetric positive semidefinite M with entries of about 1.
Matrix3 inverseSquareRoot(const Matrix3& matrix);

}  // namespace rotascope::detail
