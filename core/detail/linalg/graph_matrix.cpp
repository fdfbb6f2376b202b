#include "rotascope/detail/linalg/graph_matrix.h"

#include <algorithm>

#include "rotascope/detail/linalg/simd.h"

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
Vectors GraphMatrix<B>::operator*(const Vectors& vectors) const {
  Vectors product(vectors.rows(), vectors.count());
  const std::span<const Edge> edges = graph.edges();
  vectorized([&, in = vectors[0], out = product[0], stride = vectors.stride()]<int>() ROTASCOPE_INLINE {
    for (std::size_t camera = 0; camera < diagonal.size(); ++camera) {
      for (std::size_t at = camera * B * stride, end = at + stride; at < end; at += 4) {
        addBlockProduct<B, false>(diagonal[camera].data(), in + at, out + at, stride);
      }
    }
    const Block* block = couplings.data();
    for (const Edge& edge : edges) {
      const std::size_t i = edge.i * stride * B;
      const std::size_t j = edge.j * stride * B;
      for (std::size_t k = 0; k < stride; k += 4) {
        addBlockProduct<B, false>(block->data(), in + j + k, out + i + k, stride);
        addBlockProduct<B, true>(block->data(), in + i + k, out + j + k, stride);
      }
      ++block;
    }
  });
  return product;
}

template struct GraphMatrix<1>;
template struct GraphMatrix<3>;

GraphMatrix<1> LaplacianForm::matrixOn(const CameraGraph& graph) const {
  GraphMatrix<1> matrix(graph);
  std::ranges::transform(graph.degrees(), matrix.diagonal.begin(),
                         [this](double degree) { return std::array{(a - b) * degree - c}; });
  std::ranges::transform(graph.edges(), matrix.couplings.begin(),
                         [this](const Edge& edge) { return std::array{-a * edge.weight}; });
  return matrix;
}

Vectors dividedByDegree(const CameraGraph& graph, Vectors vectors) {
  const std::size_t per_camera = vectors.rows() / graph.cameraCount() * vectors.stride();
  double* value = vectors[0];
  for (const double degree : graph.degrees()) {
    const double inverse = 1 / degree;
    for (std::size_t k = 0; k < per_camera; ++k) *value++ *= inverse;
  }
  return vectors;
}

}  // namespace rotascope::detail
