// Preconditioned conjugate gradients, for systems that are too large to factor.
// See docs/theory.md, "Linear algebra".
#pragma once

#include "rotascope/linalg/vectors.h"
#include "rotascope/support/interrupt.h"

namespace rotascope::detail {

/// Solves matrix · x = right_side for a positive semidefinite matrix, to about this relative error or as
/// far as `max_iterations` go. Throws Cancelled.
Vectors conjugateGradient(const LinearMap& matrix, const LinearMap& preconditioner, Vectors right_side,
                          int max_iterations, const Interrupt& interrupt, double relative_error = 1e-8);

}  // namespace rotascope::detail
