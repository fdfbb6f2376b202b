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

namespace {

/// Several rows at once, whose sums do not wait for each other.
template <int Rows>
ROTASCOPE_INLINE inline void combineRows(double* out, std::size_t out_stride, double factor, const double* in,
                                         std::size_t in_stride, int count, const double* weights) {
  for (std::size_t j = 0; j < out_stride; j += 4) {
    Quad values[Rows]{};
    for (int k = 0; k < count; ++k) {
      const Quad weight = load(weights + k * out_stride + j);
#pragma GCC unroll 8
      for (int r = 0; r < Rows; ++r) values[r] += in[r * in_stride + k] * weight;
    }
#pragma GCC unroll 8
    for (int r = 0; r < Rows; ++r)
      store(out + r * out_stride + j, load(out + r * out_stride + j) + factor * values[r]);
  }
}

}  // namespace

void addCombination(Vectors& sum, double factor, const Vectors& basis, const Vectors& coefficients) {
  constexpr int kRows = 8;
  vectorized([&]<int>() ROTASCOPE_INLINE {
    std::size_t row = 0;
    for (; row + kRows <= basis.rows(); row += kRows)
      combineRows<kRows>(sum[row], sum.stride(), factor, basis[row], basis.stride(), basis.count(),
                         coefficients[0]);
    for (; row < basis.rows(); ++row)
      combineRows<1>(sum[row], sum.stride(), factor, basis[row], basis.stride(), basis.count(),
                     coefficients[0]);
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
