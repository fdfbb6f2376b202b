#include "rotascope/teaching/matrices.h"

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "rotascope/duality/edge_terms.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/linalg/block_views.h"
#include "rotascope/linalg/dense.h"
#include "rotascope/scene/wording.h"

namespace rotascope::teaching {
namespace {

Eigen::MatrixXd zeroMatrix(const CameraGraph& graph) {
  const auto size = static_cast<Eigen::Index>(3 * graph.cameraCount());
  return Eigen::MatrixXd::Zero(size, size);
}

/// Adds the block at (i, j) and its transpose at (j, i). On the diagonal that is twice its symmetric part.
void addMirrored(Eigen::MatrixXd& matrix, Eigen::Index i, Eigen::Index j, const Eigen::Matrix3d& block) {
  matrix.block<3, 3>(3 * i, 3 * j) += block;
  matrix.block<3, 3>(3 * j, 3 * i) += block.transpose();
}

/// R̃.
Eigen::MatrixXd measurementMatrix(const CameraGraph& graph) {
  Eigen::MatrixXd matrix = zeroMatrix(graph);
  for (const Edge& edge : graph.edges())
    addMirrored(matrix, edge.i, edge.j, -toEigen(detail::edgeBlock(edge)));
  return matrix;
}

/// Λ.
Eigen::MatrixXd multiplierMatrix(const SceneState& state) {
  Eigen::MatrixXd matrix = zeroMatrix(state.graph());
  const std::vector<Matrix3> blocks = state.chosen_multipliers.empty()
                                          ? multipliers(state.graph(), state.rotations())
                                          : state.chosen_multipliers;
  for (CameraIndex i = 0; i < blocks.size(); ++i) addMirrored(matrix, i, i, toEigen(blocks[i]) / 2);
  return matrix;
}

/// The graph's Laplacian, with a rotation for each edge in place of the number 1.
Eigen::MatrixXd blockLaplacian(const CameraGraph& graph,
                               const std::function<Rotation(const Edge&)>& rotation_of) {
  Eigen::MatrixXd matrix = zeroMatrix(graph);
  for (const Edge& edge : graph.edges()) {
    const Eigen::Matrix3d block = edge.weight * toEigen(rotation_of(edge));
    addMirrored(matrix, edge.i, edge.j, -block);
    for (const CameraIndex end : {edge.i, edge.j}) addMirrored(matrix, end, end, block / 2);
  }
  return matrix;
}

/// RᵀR.
Eigen::MatrixXd gramOfRotations(const CameraGraph& graph, const Rotations& rotations) {
  Eigen::MatrixXd matrix = zeroMatrix(graph);
  for (CameraIndex i = 0; i < rotations.size(); ++i) {
    for (CameraIndex j = 0; j < rotations.size(); ++j) {
      addMirrored(matrix, i, j, toEigen(rotations[i].inverse() * rotations[j]) / 2);
    }
  }
  return matrix;
}

Eigen::MatrixXd denseMatrix(MatrixKind kind, const SceneState& state) {
  const CameraGraph& graph = state.graph();
  const Rotations& rotations = state.rotations();
  const auto residual = [&rotations](const Edge& edge) { return residualRotation(edge, rotations); };
  const auto identity = [](const Edge& /*edge*/) { return Rotation(); };
  switch (kind) {
    case MatrixKind::Measurements:
      return measurementMatrix(graph);
    case MatrixKind::Multipliers:
      return multiplierMatrix(state);
    case MatrixKind::Certificate:
      return multiplierMatrix(state) - measurementMatrix(graph);
    case MatrixKind::World:
      return blockLaplacian(graph, residual);
    case MatrixKind::Laplacian:
      return blockLaplacian(graph, identity);
    case MatrixKind::Delta:
      return blockLaplacian(graph, residual) - blockLaplacian(graph, identity);
    case MatrixKind::Gram:
      return gramOfRotations(graph, rotations);
  }
  return {};
}

}  // namespace

void requireDenseSize(const CameraGraph& graph) {
  if (graph.cameraCount() <= kMostDenseCameras) return;
  throw std::invalid_argument("whole matrices are shown for up to " + countText(kMostDenseCameras, "camera") +
                              ", and this scene has " + std::to_string(graph.cameraCount()));
}

Matrix matrixOf(MatrixKind kind, const SceneState& state) {
  requireDenseSize(state.graph());
  if (kind == MatrixKind::Gram && state.gram) return *state.gram;
  const Eigen::MatrixXd dense = denseMatrix(kind, state);
  Matrix matrix(dense.rows(), static_cast<int>(dense.cols()));
  for (Eigen::Index row = 0; row < dense.rows(); ++row) {
    Eigen::RowVectorXd::Map(matrix[row], dense.cols()) = dense.row(row);
  }
  return matrix;
}

double traceOverRotations(const Matrix& matrix, const Rotations& rotations) {
  double trace = 0;
  for (std::size_t i = 0; i < rotations.size(); ++i) {
    for (std::size_t j = 0; j < rotations.size(); ++j)
      trace +=
          detail::blockAt(matrix, i, j).cwiseProduct(toEigen(rotations[i].inverse() * rotations[j])).sum();
  }
  return trace;
}

double lagrangianAtZero(const SceneState& state) {
  requireDenseSize(state.graph());
  return 6 * state.graph().totalWeight() - multiplierMatrix(state).trace();
}

std::vector<double> eigenvaluesOf(const Matrix& symmetric) {
  return detail::denseEigenpairs(symmetric).values;
}

double spectralNorm(const Matrix& symmetric) {
  const std::vector<double> values = eigenvaluesOf(symmetric);
  return std::max(-values.front(), values.back());
}

}  // namespace rotascope::teaching
