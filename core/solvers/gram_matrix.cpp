// Algorithm 1's update of one block row and column of Y, and what is read from Y.
// See docs/theory.md, "The solvers".
#include "rotascope/solvers/gram_matrix.h"

#include <algorithm>
#include <tuple>

#include "rotascope/geometry/eigen.h"
#include "rotascope/geometry/square_root.h"
#include "rotascope/linalg/block_views.h"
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
  for (std::size_t i = 0; i < rotations.size(); ++i) {
    for (std::size_t j = 0; j < rotations.size(); ++j) {
      blockAt(y_, i, j) = (blockAt(y_, i, j) + blockAt(frames, i) * blockAt(frames, j).transpose()) / 2;
    }
  }
}

void GramMatrix::updateBlock(CameraIndex k) {
  // W has a block only for each neighbour, so B W needs only their rows of Y. The result does not depend on
  // W's scale; dividing by the degree keeps Wᵀ B W near I.
  const std::span<const Edge> edges = workspace_.graph().edges();
  const double scale = -1 / workspace_.graph().degrees()[k];
  const auto transposed_w = [&](const Neighbour& neighbour) {
    const auto coupling = asMatrix(negated_measurements_.couplings[neighbour.edge]);
    Matrix3 block;
    if (edges[neighbour.edge].i == k) {
      asMatrix(block) = scale * coupling;
    } else {
      asMatrix(block) = scale * coupling.transpose();
    }
    return block;
  };
  const Neighbours neighbours = workspace_.adjacency()[k];
  for (const Neighbour& neighbour : neighbours) {
    const auto multiply = neighbour.edge == neighbours[0].edge ? multiplyRows<false> : multiplyRows<true>;
    multiply(transposed_w(neighbour), y_[3 * neighbour.camera], product_[0], y_.stride());
  }
  RowMajor3 inner = RowMajor3::Zero();
  for (const Neighbour& neighbour : neighbours) {
    inner += blockAt(product_, 0, neighbour.camera) * asMatrix(transposed_w(neighbour)).transpose();
  }

  const std::size_t own = 3 * std::size_t{k};
  multiplyRows<false>(inverseSquareRoot(toMatrix3(symmetricPart(inner))), product_[0], y_[own], y_.stride());
  blockAt(y_, k, k).setIdentity();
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
    const auto coupling = asMatrix(negated_measurements_.couplings[e]);
    sum += 6 * edges[e].weight + 2 * coupling.cwiseProduct(blockAt(y_, edges[e].i, edges[e].j)).sum();
  }
  return sum;
}

DualMatrix GramMatrix::dual() const {
  DualMatrix dual(workspace_);
  std::vector<Matrix3>& multipliers = dual.matrix().diagonal;
  const std::span<const Edge> edges = workspace_.graph().edges();
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const auto coupling = asMatrix(negated_measurements_.couplings[e]);
    const auto y_ji = blockAt(y_, edges[e].j, edges[e].i);
    asMatrix(multipliers[edges[e].i]) -= symmetricPart(coupling * y_ji);
    asMatrix(multipliers[edges[e].j]) -= symmetricPart(y_ji * coupling);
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
