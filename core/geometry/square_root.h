#pragma once

#include "rotascope/geometry/matrix3.h"

namespace rotascope::detail {

/// [M^½]† for a symmetric positive semidefinite M with entries of about 1.
Matrix3 inverseSquareRoot(const Matrix3& m);

}  // namespace rotascope::detail
