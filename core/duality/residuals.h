// Residual rotations, their angles and the cost.
// See docs/theory.md, "The problem".
#pragma once

#include <span>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// E_ij = R_i R̃_ij R_jᵀ: what is left of an edge, in the world frame.
inline Rotation residualRotation(const Edge& edge, std::span<const Rotation> world_from_camera) {
  return world_from_camera[edge.i] * edge.i_from_j * world_from_camera[edge.j].inverse();
}

// These throw std::invalid_argument unless their list has one entry for each camera, or for each edge.

/// α_ij for each edge.
std::vector<double> residualAnglesRad(const CameraGraph& graph, std::span<const Rotation> world_from_camera);

/// For each camera, the largest residual among its edges.
std::vector<double> worstResidualsRad(const CameraGraph& graph, std::span<const double> residuals_rad);

/// Σ w ‖R_i R̃_ij − R_j‖²_F.
double chordalCost(const CameraGraph& graph, std::span<const Rotation> world_from_camera);

}  // namespace rotascope
