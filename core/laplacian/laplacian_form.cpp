#include "rotascope/laplacian/laplacian_form.h"

#include <algorithm>
#include <cmath>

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

template <int B>
BlockMatrix<B> normalizedByDegree(const CameraGraph& graph, BlockMatrix<B> matrix) {
  std::vector<double> scales(graph.cameraCount());
  std::ranges::transform(graph.degrees(), scales.begin(),
                         [](double degree) { return 1 / std::sqrt(degree); });
  for (std::size_t camera = 0; camera < scales.size(); ++camera) {
    for (double& entry : matrix.diagonal[camera]) entry *= scales[camera] * scales[camera];
  }
  for (std::size_t e = 0; const auto [i, j] : matrix.pattern.pairs()) {
    for (double& entry : matrix.couplings[e++]) entry *= scales[i] * scales[j];
  }
  return matrix;
}

template BlockMatrix<1> normalizedByDegree(const CameraGraph&, BlockMatrix<1>);
template BlockMatrix<3> normalizedByDegree(const CameraGraph&, BlockMatrix<3>);

}  // namespace rotascope::detail
