#include "rotascope/laplacian/laplacian_form.h"

#include <algorithm>

namespace rotascope::detail {

BlockMatrix<1> LaplacianForm::matrixOn(const CameraGraph& graph, const SparsityPattern& pattern) const {
  BlockMatrix<1> matrix(pattern);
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
