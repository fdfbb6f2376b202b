// Kernels on tall matrices; small eigenproblems go to Eigen.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/dense.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "rotascope/linalg/simd.h"

namespace rotascope::detail {

Vectors innerProducts(const Vectors& a, const Vectors& b) {
  // Rows are taken in chunks that stay in cache, which also keeps the sums short and accurate.
  constexpr std::size_t kChunk = 256;
  Vectors padded(a.stride(), b.count());
  vectorized([&]<int>() ROTASCOPE_INLINE {
    for (std::size_t first = 0; first < a.rows(); first += kChunk) {
      const std::size_t end = std::min(first + kChunk, a.rows());
      for (std::size_t i = 0; i < a.stride(); i += 4) {
        for (std::size_t j = 0; j < b.stride(); j += 4) {
          Quad sums[4]{};
          for (std::size_t row = first; row < end; ++row) {
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k) sums[k] += a[row][i + k] * load(b[row] + j);
          }
#pragma GCC unroll 4
          for (int k = 0; k < 4; ++k) store(padded[i + k] + j, load(padded[i + k] + j) + sums[k]);
        }
      }
    }
  });
  Vectors products(a.count(), b.count());
  std::copy(padded[0], padded[a.count()], products[0]);
  return products;
}

void addCombination(Vectors& sum, double factor, const Vectors& basis, const Vectors& coefficients) {
  vectorized([&]<int>() ROTASCOPE_INLINE {
    const std::size_t stride = sum.stride();
    const int count = basis.count();
    const double* weights = coefficients[0];
    for (std::size_t row = 0; row < basis.rows(); ++row) {
      const double* in = basis[row];
      double* out = sum[row];
      for (std::size_t j = 0; j < stride; j += 4) {
        Quad value{};
        for (int k = 0; k < count; ++k) value += in[k] * load(weights + k * stride + j);
        store(out + j, load(out + j) + factor * value);
      }
    }
  });
}

Vectors combination(const Vectors& basis, const Vectors& coefficients) {
  Vectors sum(basis.rows(), coefficients.count());
  addCombination(sum, 1, basis, coefficients);
  return sum;
}

Vectors takeColumns(const Vectors& vectors, int first, int count) {
  Vectors columns(vectors.rows(), count);
  for (std::size_t row = 0; row < vectors.rows(); ++row)
    std::copy_n(vectors[row] + first, count, columns[row]);
  return columns;
}

Vectors sideBySide(const Vectors& left, const Vectors& right) {
  Vectors both(std::max(left.rows(), right.rows()), left.count() + right.count());
  for (std::size_t row = 0; row < both.rows(); ++row) {
    std::copy_n(right[row], right.count(), std::copy_n(left[row], left.count(), both[row]));
  }
  return both;
}

Eigenpairs denseEigenpairs(const Vectors& symmetric) {
  const int size = symmetric.count();
  Eigenpairs pairs{std::vector<double>(size), Vectors(size, size)};
  if (size == 0) return pairs;
  Eigen::MatrixXd matrix(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) matrix(i, j) = (symmetric[i][j] + symmetric[j][i]) / 2;
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  for (int j = 0; j < size; ++j) {
    pairs.values[j] = solver.eigenvalues()[j];
    for (int i = 0; i < size; ++i) pairs.vectors[i][j] = solver.eigenvectors()(i, j);
  }
  return pairs;
}

Vectors orthonormalized(const Vectors& vectors) {
  // Stathopoulos and Wu's SVQB: whiten by the Gram matrix of the columns scaled to unit length.
  const int count = vectors.count();
  Vectors gram = innerProducts(vectors, vectors);
  std::vector<double> scales(count);
  for (int i = 0; i < count; ++i) scales[i] = std::isnormal(gram[i][i]) ? 1 / std::sqrt(gram[i][i]) : 0;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) gram[i][j] = scales[i] * gram[i][j] * scales[j];
  }
  const Eigenpairs pairs = denseEigenpairs(gram);
  const int kept = std::ranges::count_if(pairs.values, [](double value) { return value > 1e-12; });
  Vectors whitening = takeColumns(pairs.vectors, count - kept, kept);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < kept; ++j) whitening[i][j] *= scales[i] / std::sqrt(pairs.values[count - kept + j]);
  }
  return combination(vectors, whitening);
}

}  // namespace rotascope::detail
