#include "rotascope/layout/detail/methods.h"

#include <algorithm>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/support/cancellation.h"

namespace rotascope::detail {

Positions filePositions(const Scene& scene) {
  const std::size_t camera_count = scene.graph.cameraCount();
  Positions positions(camera_count);
  std::vector<bool> placed(camera_count, false);
  std::vector<CameraIndex> queue;
  Vector3 sum;
  for (CameraIndex camera = 0; camera < camera_count; ++camera) {
    if (const auto& position = scene.positions[camera]) {
      sum += positions[camera] = *position;
      placed[camera] = true;
      queue.push_back(camera);
    }
  }
  if (queue.size() == camera_count) return positions;

  const Vector3 centre = (1.0 / queue.size()) * sum;
  const Adjacency adjacency(scene.graph);
  for (std::size_t head = 0; head < queue.size(); ++head) {
    for (const Neighbour& next : adjacency[queue[head]]) {
      if (placed[next.camera]) continue;
      Vector3 around;
      double count = 0;
      for (const Neighbour& neighbour : adjacency[next.camera]) {
        if (!placed[neighbour.camera]) continue;
        around += positions[neighbour.camera];
        ++count;
      }
      positions[next.camera] = (1 / count) * around;
      placed[next.camera] = true;
      queue.push_back(next.camera);
    }
  }
  for (CameraIndex camera = 0; camera < camera_count; ++camera) {
    if (!placed[camera]) positions[camera] = centre;
  }
  return positions;
}

Positions positionsFromDirections(const CameraGraph& graph, const PositionSolver& solver,
                                  std::span<const Vector3> directions, const std::stop_token& stop) {
  // Accelerated descent on the Huber distance of each edge's offset from its ray. Moving an offset toward the
  // ray by at most kPull lets every step use the one factorisation, and keeps wrong directions from ruling.
  constexpr double kPull = 0.2;
  constexpr std::size_t kMaxTerms = 6'000'000;
  const std::span<const Edge> edges = graph.edges();
  const std::size_t steps = std::clamp<std::size_t>(kMaxTerms / edges.size(), 2, 300);
  Positions positions = solver.solve(directions, stop);
  Positions ahead = positions;
  Positions offsets(edges.size());
  for (std::size_t step = 0; step < steps; ++step) {
    throwIfStopped(stop);
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const Vector3 offset = ahead[edges[e].j] - ahead[edges[e].i];
      const Vector3 miss = std::max(dot(offset, directions[e]), 1.0) * directions[e] - offset;
      offsets[e] = offset + kPull / std::max(norm(miss), kPull) * miss;
    }
    const Positions next = solver.solve(offsets, stop);
    const double momentum = step / (step + 3.0);
    for (std::size_t k = 0; k < next.size(); ++k) ahead[k] = next[k] + momentum * (next[k] - positions[k]);
    positions = next;
  }
  return positions;
}

Positions orbitPositions(std::span<const Rotation> world_from_camera, Facing facing) {
  const Vector3 backward = -forwardOf(facing);
  // The rotations say nothing of distance, and a little spread parts cameras that look the same way.
  Random random(1);
  Positions positions;
  positions.reserve(world_from_camera.size());
  for (const Rotation& rotation : world_from_camera) {
    positions.push_back(random.uniform(0.94, 1.06) * (rotation * backward));
  }
  return positions;
}

}  // namespace rotascope::detail
