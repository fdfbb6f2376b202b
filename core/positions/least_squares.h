#pragma once

#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {
namespace detail {

class Workspace;

/// PositionSolver::solve() on one connected graph, with the factor that its workspace has already.
Positions leastSquaresPositions(Workspace& connected, std::span<const Vector3> edge_offsets);

}  // namespace detail

/// Least-squares positions from offsets along the edges. The Laplacian is factored once, so that solving
/// again under new rotations is cheap.
class PositionSolver {
 public:
  /// Throws Cancelled.
  explicit PositionSolver(const CameraGraph& graph, const std::stop_token& stop = {});

  /// Minimises Σ w ‖p_j − p_i − offset‖², given one world-frame offset for each edge. Each component is
  /// centred on the origin. Safe to call from several threads. Throws Cancelled.
  Positions solve(std::span<const Vector3> edge_offsets, const std::stop_token& stop = {}) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace rotascope
