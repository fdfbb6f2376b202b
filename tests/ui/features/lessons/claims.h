#pragma once

#include <QString>
#include <map>

#include "tests/ui/features/lessons/student.h"

namespace rotascope::test {

/// For each step's title: does what the step asks, and verifies what it claims.
using Claims = std::map<QString, void (*)(Student&)>;

/// The lessons on the triangle, local minima, the certificate, and primal and dual.
Claims claimsOnDuality();
/// Those on connectivity, cycles, Algorithm 1, Pumpkin and outliers.
Claims claimsOnGraphs();
/// Those on the circle, the Lagrangian of rotations, and the relaxation.
Claims claimsOnDerivation();
Claims claimsOnFalseLoops();

/// The cost of one edge.
inline double chordal(double residual_deg) {
  return 4 - 4 * std::cos(toRadians(residual_deg));
}

}  // namespace rotascope::test
