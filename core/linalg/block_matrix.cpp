// The product of a block matrix with four vectors at a time.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/block_matrix.h"

#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

/// out += block · in, or the same with the transposed block, on one group of four columns.
template <int B, bool Transposed>
ROTASCOPE_INLINE inline void addBlockProduct(const double* block, const double* in, double* out,
                                             std::size_t stride) {
#pragma GCC unroll 3
  for (int r = 0; r < B; ++r) {
    Quad sum = load(out + r * stride);
#pragma GCC unroll 3
    for (int c = 0; c < B; ++c) sum += block[Transposed ? c * B + r : r * B + c] * load(in + c * stride);
    store(out + r * stride, sum);
  }
}

}  // namespace

template <int B>
Vectors BlockMatrix<B>::operator*(const Vectors& vectors) const {
  Vectors product(vectors.rows(), vectors.count());
  const std::span<const NodePair> pairs = pattern.pairs();
  vectorized([&, in = vectors[0], out = product[0], stride = vectors.stride()]<int>() ROTASCOPE_INLINE {
    for (std::size_t node = 0; node < diagonal.size(); ++node) {
      for (std::size_t at = node * B * stride, end = at + stride; at < end; at += 4) {
        addBlockProduct<B, false>(diagonal[node].data(), in + at, out + at, stride);
      }
    }
    const Block* block = couplings.data();
    for (const NodePair& pair : pairs) {
      const std::size_t i = pair.i * stride * B;
      const std::size_t j = pair.j * stride * B;
      for (std::size_t k = 0; k < stride; k += 4) {
        addBlockProduct<B, false>(block->data(), in + j + k, out + i + k, stride);
        addBlockProduct<B, true>(block->data(), in + i + k, out + j + k, stride);
      }
      ++block;
    }
  });
  return product;
}

template struct BlockMatrix<1>;
template struct BlockMatrix<3>;

}  // namespace rotascope::detail
