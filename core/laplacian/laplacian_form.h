#pragma once

#include "rotascope/graph/camera_graph.h"
#include "rotascope/linalg/block_matrix.h"

namespace rotascope::detail {

/// a · L − b · D − c · I, from a graph's Laplacian and degrees.
struct LaplacianForm {
  double a = 1;
  double b = 0;
  double c = 0;

  /// `pattern` is that of the graph's edges.
  BlockMatrix<1> matrixOn(const CameraGraph& graph, const SparsityPattern& pattern) const;
};

/// Jacobi's preconditioner for the matrices here: each camera's rows divided by its degree.
Vectors dividedByDegree(const CameraGraph& graph, Vectors vectors);

/// D^(−½) · matrix · D^(−½), for a matrix on the graph's pattern.
template <int B>
BlockMatrix<B> normalizedByDegree(const CameraGraph& graph, BlockMatrix<B> matrix);

}  // namespace rotascope::detail
