// What one edge adds to the cost and to the matrix R̃. These are the definitions, and the kernels that compute
// the same for speed are tested against them. See docs/theory.md, "The problem".
#pragma once

#include "rotascope/duality/residuals.h"

namespace rotascope::detail {

/// w ‖R_i R̃_ij − R_j‖²_F, as 8 w sin²(α/2), which keeps its digits where 6 − 2 tr E would cancel.
inline double edgeCost(const Edge& edge, std::span<const Rotation> world_from_camera) {
  const Rotation e = residualRotation(edge, world_from_camera);
  return 8 * edge.weight * (e.x * e.x + e.y * e.y + e.z * e.z);
}

/// −w R̃_ij: the edge's block (i, j) of Λ − R̃.
inline Matrix3 edgeBlock(const Edge& edge) {
  Matrix3 block = edge.i_from_j.matrix();
#pragma GCC unroll 9
  for (double& entry : block) entry *= -edge.weight;
  return block;
}

}  // namespace rotascope::detail
