#pragma once

#include <array>
#include <vector>

#include "rotascope/detail/linalg/vectors.h"
#include "rotascope/graph/camera_graph.h"

namespace rotascope::detail {

/// A symmetric matrix of B×B blocks with a graph's pattern. Blocks are stored by rows.
template <int B>
struct GraphMatrix {
  using Block = std::array<double, B * B>;

  /// All zero.
  explicit GraphMatrix(const CameraGraph& pattern)
      : graph(pattern), diagonal(pattern.cameraCount()), couplings(pattern.edgeCount()) {}

  Vectors operator*(const Vectors& vectors) const;

  CameraGraph graph;
  std::vector<Block> diagonal;
  /// Block (i, j) for each edge. Those of a repeated pair add up.
  std::vector<Block> couplings;
};

/// a · L − b · D − c · I, from a graph's Laplacian and degrees.
struct LaplacianForm {
  double a = 1;
  double b = 0;
  double c = 0;

  GraphMatrix<1> matrixOn(const CameraGraph& graph) const;
};

/// Jacobi's preconditioner for the matrices here: each camera's rows divided by its degree.
Vectors dividedByDegree(const CameraGraph& graph, Vectors vectors);

}  // namespace rotascope::detail
