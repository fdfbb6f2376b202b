#pragma once

#include "rotascope/solvers/detail/run.h"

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
/// mirrored.
Rotations roundToRotations(const Frames& frames);

/// Descends from rounded rotations. If they end better than the run's, they replace them and the proofs are
/// tried on them.
void polishAndOffer(Run& run, Rotations rounded);

/// The share of a duality gap by which the bound may still lie below the relaxation's value.
constexpr double kRelaxationSlack = 0.01;

/// The end of a solver whose relaxation is solved at `value`, with the bound already in the verdict: looks
/// further for rotations that reach it, and otherwise declares the duality gap.
void concludeRelaxation(Run& run, const PrincipalFrames& solution, double value);

}  // namespace rotascope::detail
