#include "rotascope/teaching/matrices.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/duality/residuals.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/linalg/dense.h"
#include "rotascope/scene/wording.h"

namespace rotascope::teaching {
namespace {

/// Adds factor · block at (i, j) and its transpose at (j, i). On the diagonal that is twice the symmetric
/// part.
void addMirrored(Matrix& matrix, std::size_t i, std::size_t j, double factor, const Matrix3& block) {
  for (std::size_t k = 0; k < 9; ++k) {
    matrix[3 * i + k / 3][3 * j + k % 3] += factor * block[k];
    matrix[3 * j + k % 3][3 * i + k / 3] += factor * block[k];
  }
}

/// The pattern of a Laplacian, with `block` in place of the number 1.
void addLaplacianTerm(Matrix& matrix, const Edge& edge, double sign, const Matrix3& block) {
  addMirrored(matrix, edge.i, edge.j, -sign * edge.weight, block);
  for (const CameraIndex end : {edge.i, edge.j}) addMirrored(matrix, end, end, sign * edge.weight / 2, block);
}

}  // namespace

void requireDenseSize(const CameraGraph& graph) {
  if (graph.cameraCount() <= kMostDenseCameras) return;
  throw std::invalid_argument("whole matrices are shown for up to " + countText(kMostDenseCameras, "camera") +
                              ", and this scene has " + std::to_string(graph.cameraCount()));
}

Matrix matrixOf(MatrixKind kind, const Exhibit& exhibit) {
  using enum MatrixKind;
  const CameraGraph& graph = exhibit.graph();
  const Rotations& rotations = exhibit.rotations();
  requireDenseSize(graph);
  if (kind == Gram && exhibit.gram) return *exhibit.gram;
  Matrix matrix(3 * rotations.size(), static_cast<int>(3 * rotations.size()));
  for (std::size_t i = 0; kind == Gram && i < rotations.size(); ++i) {
    for (std::size_t j = 0; j < rotations.size(); ++j) {
      addMirrored(matrix, i, j, 0.5, (rotations[i].inverse() * rotations[j]).matrix());
    }
  }
  if (kind == Multipliers || kind == Certificate) {
    const std::vector<Matrix3> blocks = multipliers(graph, rotations);
    for (std::size_t i = 0; i < blocks.size(); ++i) addMirrored(matrix, i, i, 0.5, blocks[i]);
  }
  for (const Edge& edge : graph.edges()) {
    if (kind == Measurements || kind == Certificate) {
      addMirrored(matrix, edge.i, edge.j, kind == Certificate ? -edge.weight : edge.weight,
                  edge.i_from_j.matrix());
    }
    if (kind == World || kind == Delta)
      addLaplacianTerm(matrix, edge, 1, residualRotation(edge, rotations).matrix());
    if (kind == Laplacian || kind == Delta)
      addLaplacianTerm(matrix, edge, kind == Delta ? -1 : 1, Rotation().matrix());
  }
  return matrix;
}

std::vector<double> eigenvaluesOf(const Matrix& symmetric) {
  return detail::denseEigenpairs(symmetric).values;
}

double spectralNorm(const Matrix& symmetric) {
  const std::vector<double> values = eigenvaluesOf(symmetric);
  return std::max(-values.front(), values.back());
}

}  // namespace rotascope::teaching
