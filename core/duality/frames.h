// Points of the relaxation at any rank: their cost, their tangent space, and the projection onto the
// constraints.
// See docs/theory.md, "The staircase".
#pragma once

#include <span>

#include "rotascope/graph/camera_graph.h"
#include "rotascope/linalg/block_matrix.h"

namespace rotascope::detail {

/// A point of the relaxation as a factor of Y = V Vᵀ: three orthonormal rows for each camera, or two in a
/// planar problem, and as many columns as the rank. For rotations, camera i's rows are R_iᵀ.
using Frames = Vectors;

/// With two rows, the rotations must turn about z.
Frames framesOf(std::span<const Rotation> rotations, int frame_rows = 3);

/// Takes sym(U_i V_iᵀ) V_i from each camera's rows U_i, and keeps the symmetric factors if given room.
void projectToTangent(const Frames& frames, Vectors& directions, std::span<Matrix3> symmetric_parts = {},
                      int frame_rows = 3);

/// Replaces each camera's rows by the nearest orthonormal ones. Gram–Schmidt would not do: it depends on the
/// camera's own axes, and so changes neighbours differently. Fails where the rows are nearly dependent.
[[nodiscard]] bool orthonormalizeRows(Frames& frames, int frame_rows = 3);

/// −R̃: the graph's measurements with a zero diagonal.
BlockMatrix<3> negatedMeasurements(const CameraGraph& graph, const SparsityPattern& pattern);

/// Σ w ‖R̃_ijᵀ V_i − V_j‖².
double relaxedCost(const CameraGraph& graph, const Frames& frames);
/// The same, faster, given a matrix whose couplings are −w R̃_ij.
double relaxedCost(const CameraGraph& graph, const BlockMatrix<3>& measurements, const Frames& frames);

}  // namespace rotascope::detail
