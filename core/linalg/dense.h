// Products, orthonormal bases and eigenpairs of tall or small dense matrices.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <vector>

#include "rotascope/linalg/vectors.h"

namespace rotascope::detail {

/// aᵀ b, with a row for each column of a.
Vectors innerProducts(const Vectors& a, const Vectors& b);

/// sum += factor · basis · coefficients.
void addCombination(Vectors& sum, double factor, const Vectors& basis, const Vectors& coefficients);

/// basis · coefficients.
Vectors combination(const Vectors& basis, const Vectors& coefficients);

/// `count` columns, from `first` on.
Vectors takeColumns(const Vectors& vectors, int first, int count);

Vectors sideBySide(const Vectors& left, const Vectors& right);

struct Eigenpairs {
  /// Ascending.
  std::vector<double> values;
  /// Orthonormal.
  Vectors vectors;
};

/// All eigenpairs of a small symmetric matrix.
Eigenpairs denseEigenpairs(const Vectors& symmetric);

/// An orthonormal basis of the columns' span, without the directions that are lost in rounding errors.
Vectors orthonormalized(const Vectors& vectors);

}  // namespace rotascope::detail
