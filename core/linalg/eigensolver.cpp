// LOBPCG with an orthonormal basis, and a dense solver for small matrices.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/eigensolver.h"

#include <algorithm>
#include <cmath>

#include "rotascope/support/random_bits.h"

namespace rotascope::detail {
namespace {

void removeSpan(Vectors& vectors, const Vectors& orthonormal) {
  if (orthonormal.count() > 0) addCombination(vectors, -1, orthonormal, innerProducts(orthonormal, vectors));
}

/// An orthonormal basis of what the vectors add to two orthonormal sets. The second pass mends the first's
/// rounding errors.
Vectors newDirections(Vectors vectors, const Vectors& first, const Vectors& second) {
  for (int pass = 0; pass < 2; ++pass) {
    removeSpan(vectors, first);
    removeSpan(vectors, second);
    vectors = orthonormalized(vectors);
  }
  return vectors;
}

EigenSolution solveDensely(const EigenProblem& problem, int block) {
  const int size = static_cast<int>(problem.size);
  Vectors identity(size, size);
  for (int k = 0; k < size; ++k) identity[k][k] = 1;
  // The excluded vectors are moved to the top of the spectrum.
  Vectors matrix = problem.matrix(identity);
  if (problem.excluded.count() > 0) {
    addCombination(matrix, 2 * problem.norm, problem.excluded, innerProducts(problem.excluded, identity));
  }
  Eigenpairs pairs = denseEigenpairs(matrix);
  const int count = std::min(block, size - problem.excluded.count());
  pairs.values.resize(count);
  return {{pairs.values, takeColumns(pairs.vectors, 0, count)}, true};
}

Vectors startingBlock(const EigenProblem& problem, int block) {
  RandomBits random(1);
  Vectors noise(problem.size, block - problem.guesses.count());
  for (std::size_t row = 0; row < noise.rows(); ++row) {
    for (int k = 0; k < noise.count(); ++k) noise[row][k] = random.uniform(-1, 1);
  }
  return newDirections(sideBySide(problem.guesses, noise), problem.excluded, {});
}

/// The best `count` approximations within a basis.
struct RitzPairs {
  std::vector<double> values;
  Vectors coefficients;
  Vectors vectors;
  Vectors images;

  RitzPairs(const Vectors& basis, const Vectors& basis_images, int count) {
    const Eigenpairs pairs = denseEigenpairs(innerProducts(basis, basis_images));
    values.assign(pairs.values.begin(), pairs.values.begin() + count);
    coefficients = takeColumns(pairs.vectors, 0, count);
    vectors = combination(basis, coefficients);
    images = combination(basis_images, coefficients);
  }

  Vectors residuals() const {
    Vectors result = images;
    for (std::size_t row = 0; row < result.rows(); ++row) {
      for (int k = 0; k < result.count(); ++k) result[row][k] -= values[k] * vectors[row][k];
    }
    return result;
  }
};

}  // namespace

EigenSolution lowestEigenpairs(const EigenProblem& problem, const Interrupt& interrupt) {
  // Spare vectors speed up the last wanted one, and come free up to the next group of four.
  int block = (std::max(problem.wanted + 1, problem.guesses.count()) + 3) / 4 * 4;
  if (problem.size <= std::max<std::size_t>(48, 5 * block)) return solveDensely(problem, block);

  const Vectors start = startingBlock(problem, block);
  block = start.count();
  RitzPairs ritz(start, problem.matrix(start), block);
  Vectors last_step;
  bool converged = false;
  for (int iteration = 0;; ++iteration) {
    interrupt.check();
    const Vectors residuals = ritz.residuals();
    const Vectors corrections = problem.preconditioner(residuals);
    // rᵀ T r is about the error that is left in an eigenvalue.
    const Vectors errors = innerProducts(residuals, corrections);
    converged = iteration > 0;
    for (int k = 0; k < std::min(problem.wanted, block); ++k) {
      converged &=
          errors[k][k] <= problem.relative_tolerance * std::abs(ritz.values[k]) + 1e-16 * problem.norm;
    }
    if (converged || iteration == problem.max_iterations) break;

    const Vectors directions =
        newDirections(sideBySide(corrections, last_step), problem.excluded, ritz.vectors);
    const Vectors basis = sideBySide(ritz.vectors, directions);
    ritz = RitzPairs(basis, sideBySide(ritz.images, problem.matrix(directions)), block);
    std::fill(ritz.coefficients[0], ritz.coefficients[block], 0.0);
    last_step = combination(basis, ritz.coefficients);
  }
  return {{std::move(ritz.values), std::move(ritz.vectors)}, converged};
}

}  // namespace rotascope::detail
