// Estimates of the lowest eigenpairs of a large symmetric matrix.
// See docs/theory.md, "Linear algebra".
#pragma once

#include "rotascope/linalg/dense.h"
#include "rotascope/support/interrupt.h"

namespace rotascope::detail {

struct EigenProblem {
  LinearMap matrix;
  /// Roughly the inverse of the matrix, after a shift that makes it positive definite.
  LinearMap preconditioner;
  std::size_t size = 0;
  /// A bound on the matrix's norm, which sets the level of rounding noise.
  double norm = 1;
  int wanted = 1;
  /// Guesses at eigenvectors. Seeded random vectors fill the block.
  Vectors guesses;
  /// Orthonormal eigenvectors to leave out.
  Vectors excluded;
  double relative_tolerance = 1e-9;
  int max_iterations = 200;
};

struct EigenSolution : Eigenpairs {
  bool converged = false;
};

/// At least the wanted smallest eigenpairs, where the matrix has that many, by Knyazev's LOBPCG. A block
/// method, because these matrices have repeated eigenvalues that single-vector Lanczos misses. Each value is
/// an estimate from above. Throws Cancelled.
EigenSolution lowestEigenpairs(const EigenProblem& problem, const Interrupt& interrupt);

}  // namespace rotascope::detail
