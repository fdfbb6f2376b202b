// The product of a block matrix with four or eight vectors at a time.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/block_matrix.h"

#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

/// The terms of one pair, on Width columns: out_i += block · in_j and out_j += blockᵀ · in_i.
template <int B, int Width>
ROTASCOPE_INLINE inline void addPairProducts(const double* block, const double* in, double* out,
                                             std::size_t i, std::size_t j, std::size_t stride) {
  Pack<Width> at_i[B];
  Pack<Width> at_j[B];
  Pack<Width> to_i[B];
  Pack<Width> to_j[B];
#pragma GCC unroll 3
  for (int r = 0; r < B; ++r) {
    at_i[r] = load<Width>(in + i + r * stride);
    at_j[r] = load<Width>(in + j + r * stride);
  }
#pragma GCC unroll 3
  for (int r = 0; r < B; ++r) {
    to_i[r] = block[r * B] * at_j[0];
    to_j[r] = block[r] * at_i[0];
#pragma GCC unroll 2
    for (int c = 1; c < B; ++c) {
      to_i[r] += block[r * B + c] * at_j[c];
      to_j[r] += block[c * B + r] * at_i[c];
    }
  }
  // Added last, so that consecutive pairs of one node wait for each other as little as possible.
#pragma GCC unroll 3
  for (int r = 0; r < B; ++r) {
    store(out + i + r * stride, load<Width>(out + i + r * stride) + to_i[r]);
    store(out + j + r * stride, load<Width>(out + j + r * stride) + to_j[r]);
  }
}

/// out = block · in, on one group of four columns.
template <int B>
ROTASCOPE_INLINE inline void setBlockProduct(const double* block, const double* in, double* out,
                                             std::size_t stride) {
#pragma GCC unroll 3
  for (int r = 0; r < B; ++r) {
    Quad sum{};
#pragma GCC unroll 3
    for (int c = 0; c < B; ++c) sum += block[r * B + c] * load(in + c * stride);
    store(out + r * stride, sum);
  }
}

}  // namespace

template <int B>
Vectors BlockMatrix<B>::operator*(const Vectors& vectors) const {
  Vectors product(vectors.rows(), vectors.count());
  const std::span<const NodePair> pairs = pattern.pairs();
  vectorized([&, in = vectors[0], out = product[0], stride = vectors.stride()]<int Width>() ROTASCOPE_INLINE {
    for (std::size_t node = 0; node < diagonal.size(); ++node) {
      for (std::size_t at = node * B * stride, end = at + stride; at < end; at += 4) {
        setBlockProduct<B>(diagonal[node].data(), in + at, out + at, stride);
      }
    }
    const Block* block = couplings.data();
    for (const NodePair& pair : pairs) {
      const std::size_t i = pair.i * stride * B;
      const std::size_t j = pair.j * stride * B;
      std::size_t k = 0;
      for (; k + Width <= stride; k += Width)
        addPairProducts<B, Width>(block->data(), in + k, out + k, i, j, stride);
      if (Width == 8 && k < stride) addPairProducts<B, 4>(block->data(), in + k, out + k, i, j, stride);
      ++block;
    }
  });
  return product;
}

template struct BlockMatrix<1>;
template struct BlockMatrix<3>;

}  // namespace rotascope::detail
