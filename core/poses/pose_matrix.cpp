// An edge's residual is X_j − A X_i, whose rows have the weights κ and τ.
// See docs/poses.md, "The proof".
#include "rotascope/poses/pose_matrix.h"

#include <algorithm>

#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

struct EdgeRows {
  /// A, by rows.
  Quad a[4];
  Quad weights;
};

ROTASCOPE_INLINE inline EdgeRows edgeRows(const Edge& edge, const PoseEdge& step, bool planar) {
  const Matrix3 r = edge.i_from_j.matrix();
  const auto [x, y, z] = step.translation;
  const double kappa = edge.weight;
  const double tau = step.translation_weight;
  if (planar)
    return {{Quad{r[0], r[3], 0, 0}, Quad{r[1], r[4], 0, 0}, Quad{x, y, 1, 0}, Quad{-y, x, 0, 1}},
            Quad{kappa, kappa, tau / 2, tau / 2}};
  return {{Quad{r[0], r[3], r[6], 0}, Quad{r[1], r[4], r[7], 0}, Quad{r[2], r[5], r[8], 0}, Quad{x, y, z, 1}},
          Quad{kappa, kappa, kappa, tau}};
}

template <int FrameRows>
double addProducts(const PoseGraph& poses, const Vectors& rows, Vectors& product) {
  return vectorized([&, stride = rows.stride()]<int>() ROTASCOPE_INLINE {
    Quad cost{};
    for (const PoseEdge* step = poses.edges.data(); const Edge& edge : poses.graph.edges()) {
      const EdgeRows terms = edgeRows(edge, *step++, FrameRows == 2);
      for (std::size_t k = 0; k < stride; k += 4) {
        const double* at_i = rows[4 * std::size_t{edge.i}] + k;
        const double* at_j = rows[4 * std::size_t{edge.j}] + k;
        double* to_i = product[4 * std::size_t{edge.i}] + k;
        double* to_j = product[4 * std::size_t{edge.j}] + k;
        Quad back[4]{};
#pragma GCC unroll 4
        for (int r = 0; r < 4; ++r) {
          // The positions are subtracted first, which rounds only their difference.
          Quad residual = load(at_j + r * stride);
          if (r >= FrameRows) residual -= load(at_i + r * stride);
#pragma GCC unroll 3
          for (int c = 0; c < FrameRows; ++c) residual -= terms.a[r][c] * load(at_i + c * stride);
          const Quad pull = terms.weights[r] * residual;
          cost += pull * residual;
          store(to_j + r * stride, load(to_j + r * stride) + pull);
          if (r >= FrameRows) back[r] = pull;
#pragma GCC unroll 3
          for (int c = 0; c < FrameRows; ++c) back[c] += terms.a[r][c] * pull;
        }
#pragma GCC unroll 4
        for (int r = 0; r < 4; ++r) store(to_i + r * stride, load(to_i + r * stride) - back[r]);
      }
    }
    return sumOf(cost);
  });
}

}  // namespace

PoseMatrix::PoseMatrix(PoseProblem& problem)
    : problem_(problem),
      frame_rows_(problem.poses().planar ? 2 : 3),
      degrees_(problem.workspace().cameraCount()) {
  for (const PoseEdge* step = problem.poses().edges.data();
       const Edge& edge : problem.poses().graph.edges()) {
    const double tau = step->translation_weight / (4 - frame_rows_);
    degrees_[edge.i][0] += edge.weight + tau * dot(step->translation, step->translation);
    degrees_[edge.j][0] += edge.weight;
    degrees_[edge.i][1] += tau;
    degrees_[edge.j][1] += tau;
    ++step;
  }
}

Vectors PoseMatrix::rowsOf(const Frames& frames) const {
  Vectors rows(4 * degrees_.size(), frames.count());
  for (std::size_t camera = 0; camera < degrees_.size(); ++camera)
    std::copy_n(frames[frame_rows_ * camera], frame_rows_ * frames.stride(), rows[4 * camera]);
  return rows;
}

Vectors PoseMatrix::rowsOf(const Rotations& rotations, const Positions& positions) const {
  Vectors rows = rowsOf(framesOf(rotations, frame_rows_));
  for (std::size_t camera = 0; camera < positions.size(); ++camera) {
    const Vector3& position = positions[camera];
    addToRow(rows, 4 * camera + frame_rows_, position);
    if (frame_rows_ == 2) addToRow(rows, 4 * camera + 3, {-position.y, position.x, 0});
  }
  return rows;
}

Vectors PoseMatrix::framePart(const Vectors& rows) const {
  Vectors frames(frame_rows_ * degrees_.size(), rows.count());
  for (std::size_t camera = 0; camera < degrees_.size(); ++camera)
    std::copy_n(rows[4 * camera], frame_rows_ * rows.stride(), frames[frame_rows_ * camera]);
  return frames;
}

CostAndGradient PoseMatrix::times(const Vectors& rows) const {
  CostAndGradient product{.gradient = Vectors(rows.rows(), rows.count())};
  product.cost =
      (frame_rows_ == 2 ? addProducts<2> : addProducts<3>)(problem_.poses(), rows, product.gradient);
  return product;
}

void PoseMatrix::fitPositions(Vectors& rows) const {
  const Vectors product = times(rows).gradient;
  const int position_rows = 4 - frame_rows_;
  const std::size_t width = position_rows * rows.stride();
  Vectors moves(degrees_.size(), static_cast<int>(width));
  for (std::size_t camera = 0; camera < degrees_.size(); ++camera)
    std::copy_n(product[4 * camera + frame_rows_], width, moves[camera]);
  moves = problem_.solveLaplacian(std::move(moves));
  for (std::size_t camera = 0; camera < degrees_.size(); ++camera) {
    for (std::size_t k = 0; k < width; ++k)
      rows[4 * camera + frame_rows_][k] -= position_rows * moves[camera][k];
  }
}

BlockMatrix<4> PoseMatrix::scaled(std::span<const Matrix3> multipliers,
                                  std::span<const double> scales) const {
  BlockMatrix<4> matrix(problem_.workspace().pattern());
  const PoseGraph& poses = problem_.poses();
  vectorized([&]<int>() ROTASCOPE_INLINE {
    for (std::size_t e = 0; const Edge& edge : poses.graph.edges()) {
      const EdgeRows terms = edgeRows(edge, poses.edges[e], poses.planar);
      double* at_i = matrix.diagonal[edge.i].data();
#pragma GCC unroll 4
      for (int r = 0; r < 4; ++r) {
        // Row r of Aᵀ W.
        const Quad row = Quad{terms.a[0][r], terms.a[1][r], terms.a[2][r], terms.a[3][r]} * terms.weights;
        store(&matrix.couplings[e][4 * r], -scales[4 * edge.i + r] * row * load(&scales[4 * edge.j]));
        store(at_i + 4 * r, load(at_i + 4 * r) + (row[0] * terms.a[0] + row[1] * terms.a[1] +
                                                  row[2] * terms.a[2] + row[3] * terms.a[3]));
        matrix.diagonal[edge.j][5 * r] += terms.weights[r];
      }
      ++e;
    }
    for (std::size_t camera = 0; camera < multipliers.size(); ++camera) {
      double* block = matrix.diagonal[camera].data();
      const double* scale = &scales[4 * camera];
      for (int r = 0; r < 4; ++r) {
        for (int c = 0; r < frame_rows_ && c < frame_rows_; ++c)
          block[4 * r + c] -= multipliers[camera][3 * r + c];
        store(block + 4 * r, scale[r] * load(block + 4 * r) * load(scale));
        if (scale[r] == 0) block[5 * r] = 1;
      }
    }
  });
  return matrix;
}

}  // namespace rotascope::detail
