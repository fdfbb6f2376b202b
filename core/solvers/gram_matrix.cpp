#include "rotascope/solvers/gram_matrix.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "rotascope/geometry/square_root.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

template <int Width, bool Add>
ROTASCOPE_INLINE inline void multiplyPacks(const Matrix3& block, const double* from, double* to,
                                           std::size_t stride) {
  const Pack<Width> rows[3]{load<Width>(from), load<Width>(from + stride), load<Width>(from + 2 * stride)};
#pragma GCC unroll 3
  for (int r = 0; r < 3; ++r) {
    Pack<Width> sum = block[3 * r] * rows[0];
    if (Add) sum += load<Width>(to + r * stride);
    store(to + r * stride, sum + block[3 * r + 1] * rows[1] + block[3 * r + 2] * rows[2]);
  }
}

/// to (+)= block · from, where each is three rows of length `stride`.
template <bool Add>
void multiplyRows(const Matrix3& block, const double* from, double* to, std::size_t stride) {
  vectorized([&]<int Width>() ROTASCOPE_INLINE {
    const auto [m, in, out, length] =
        std::tuple(block, from, to, stride);  // copies, which no store can alias
    std::size_t k = 0;
    for (; k + Width <= length; k += Width) multiplyPacks<Width, Add>(m, in + k, out + k, length);
    if (k < length) multiplyPacks<4, Add>(m, in + k, out + k, length);
  });
}

Matrix3 blockAt(const Vectors& matrix, std::size_t i, std::size_t j) {
  Matrix3 block;
  for (int r = 0; r < 3; ++r) std::copy_n(matrix[3 * i + r] + 3 * j, 3, &block[3 * r]);
  return block;
}

}  // namespace

GramMatrix::GramMatrix(Workspace& workspace)
    : workspace_(workspace),
      negated_measurements_(negatedMeasurements(workspace.graph(), workspace.pattern())),
      y_(3 * workspace.cameraCount(), static_cast<int>(3 * workspace.cameraCount())),
      product_(3, y_.count()) {
  for (std::size_t k = 0; k < y_.rows(); ++k) y_[k][k] = 1;
}

void GramMatrix::blendWith(std::span<const Rotation> rotations) {
  const Frames frames = framesOf(rotations);
  for (std::size_t r = 0; r < y_.rows(); ++r) {
    for (std::size_t c = 0; c < y_.rows(); ++c) {
      y_[r][c] = (y_[r][c] + frames[r][0] * frames[c][0] + frames[r][1] * frames[c][1] +
                  frames[r][2] * frames[c][2]) /
                 2;
    }
  }
}

void GramMatrix::updateBlock(CameraIndex k) {
  // W has a block only for each neighbour, so B W needs only their rows of Y. The result does not depend on
  // W's scale; dividing by the degree keeps Wᵀ B W near I.
  const std::span<const Edge> edges = workspace_.graph().edges();
  const double scale = -1 / workspace_.graph().degrees()[k];
  const auto transposed_w = [&](const Neighbour& neighbour) {
    Matrix3 block = negated_measurements_.couplings[neighbour.edge];
    for (double& entry : block) entry *= scale;
    return edges[neighbour.edge].i == k ? block : transposed(block);
  };
  const Neighbours neighbours = workspace_.adjacency()[k];
  for (const Neighbour& neighbour : neighbours) {
    const auto multiply = neighbour.edge == neighbours[0].edge ? multiplyRows<false> : multiplyRows<true>;
    multiply(transposed_w(neighbour), y_[3 * neighbour.camera], product_[0], y_.stride());
  }
  Matrix3 inner{};
  for (const Neighbour& neighbour : neighbours) {
    const Matrix3 term = product(blockAt(product_, 0, neighbour.camera), transposed(transposed_w(neighbour)));
    for (int e = 0; e < 9; ++e) inner[e] += (term[e] + term[e % 3 * 3 + e / 3]) / 2;
  }

  const std::size_t own = 3 * std::size_t{k};
  multiplyRows<false>(inverseSquareRoot(inner), product_[0], y_[own], y_.stride());
  for (int e = 0; e < 9; ++e) y_[own + e / 3][own + e % 3] = e % 4 == 0 ? 1 : 0;
  const std::size_t stride = y_.stride();
  const double* row = y_[own];
  double* column = y_[0] + own;
  for (std::size_t r = 0, end = y_.rows(); r < end; ++r, column += stride) {
    const Vector3 values{row[r], row[stride + r], row[2 * stride + r]};
    std::memcpy(column, &values, sizeof values);
  }
}

double GramMatrix::objective() const {
  const std::span<const Edge> edges = workspace_.graph().edges();
  double sum = 0;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const Matrix3 block = blockAt(y_, edges[e].i, edges[e].j);
    sum += 2 * std::inner_product(block.begin(), block.end(), negated_measurements_.couplings[e].begin(),
                                  3 * edges[e].weight);
  }
  return sum;
}

DualMatrix GramMatrix::dual() const {
  DualMatrix dual(workspace_);
  const auto subtract_symmetric_part = [&](CameraIndex camera, const Matrix3& term) {
    for (int k = 0; k < 9; ++k) dual.matrix().diagonal[camera][k] -= (term[k] + term[k % 3 * 3 + k / 3]) / 2;
  };
  const std::span<const Edge> edges = workspace_.graph().edges();
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const Matrix3 y_ji = blockAt(y_, edges[e].j, edges[e].i);
    subtract_symmetric_part(edges[e].i, product(negated_measurements_.couplings[e], y_ji));
    subtract_symmetric_part(edges[e].j, product(y_ji, negated_measurements_.couplings[e]));
  }
  return dual;
}

Frames GramMatrix::leadingFrames(int count) const {
  const auto size = static_cast<double>(y_.rows());
  const auto scaled = [](Vectors vectors, double factor) {
    vectors.scale(factor);
    return vectors;
  };
  // Near rank 3, any camera's three columns of Y already span the leading eigenvectors.
  EigenSolution pairs =
      lowestEigenpairs({.matrix = [&](const Vectors& v) { return scaled(innerProducts(y_, v), -1); },
                        .preconditioner = [&](const Vectors& v) { return scaled(v, 3 / size); },
                        .size = y_.rows(),
                        .norm = size,
                        .wanted = count,
                        .guesses = takeColumns(y_, 0, 3),
                        .relative_tolerance = 1e-14,
                        .max_iterations = 25},
                       workspace_.interrupt());
  for (std::size_t row = 0; row < y_.rows(); ++row) {
    for (int k = 0; k < pairs.vectors.count(); ++k)
      pairs.vectors[row][k] *= std::sqrt(std::max(-pairs.values[k], 0.0));
  }
  return std::move(pairs.vectors);
}

}  // namespace rotascope::detail
