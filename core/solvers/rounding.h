// From a point of the relaxation to its rank and its nearest rotations.
// See docs/theory.md, "The staircase".
#pragma once

#include "rotascope/duality/frames.h"

namespace rotascope::detail {

/// The same Y from orthogonal columns, longest first, and their squared lengths: Y's eigenvalues.
struct PrincipalFrames {
  explicit PrincipalFrames(const Frames& frames);

  /// The number of eigenvalues that are not just unfinished convergence.
  int rank() const;

  Frames columns;
  std::vector<double> eigenvalues;
};

/// Projects each camera's block of the first three columns to SO(3), after mirroring all if most are
/// mirrored. Frames of two rows give turns about z, from their first column.
Rotations roundToRotations(const Frames& frames, int frame_rows = 3);

}  // namespace rotascope::detail
