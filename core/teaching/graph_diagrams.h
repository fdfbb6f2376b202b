// What lessons draw of a camera graph, beyond its cameras and edges.
#pragma once

#include <span>
#include <stop_token>

#include "rotascope/teaching/diagram.h"
#include "rotascope/teaching/scene_state.h"

namespace rotascope::teaching {

/// A scene as the 3D view has placed it.
struct PlacedCameras {
  const Scene& scene;
  std::span<const Rotation> world_from_camera;
  std::span<const Vector3> positions;
  double frustum_length = 0;
};

/// Ghosts and forces are drawn on every repaint, and more than these could not be told apart.
constexpr std::size_t kMostAnnotatedEdges = 64;

/// For each edge, R_i R̃_ij as a ghost at camera j, and the residual as an arc to that camera.
void addGhosts(Diagram& diagram, const PlacedCameras& placed);

/// What acts on each camera's optical axis e: each neighbour's pull R_j R̃_ji e, the constraint's −R_i Λ_i e,
/// and their sum, which is zero at a stationary point.
void addForces(Diagram& diagram, const PlacedCameras& placed);

/// The path of a level scene whose cameras tilt into a fourth dimension, which takes the vertical's place.
/// Throws std::invalid_argument and Cancelled.
Diagram liftedDiagram(const SceneState& state, const std::stop_token& stop);

/// The size ‖Y_ij‖_F / √3 of each block of Y as a chord, and what Algorithm 1's last update made of them.
/// Throws std::invalid_argument.
Diagram tiesDiagram(const SceneState& state);

}  // namespace rotascope::teaching
