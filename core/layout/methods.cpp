#include "rotascope/layout/detail/methods.h"

#include <algorithm>
#include <cmath>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/indices.h"

namespace rotascope::detail {

namespace {

/// Many photographs of one view would stand in a clump. This keeps each direction's bearing from the mean
/// one, and their order by distance from it, and spreads them evenly over a cap of the sphere.
void fanOut(Positions& directions) {
  constexpr std::size_t kFewestToClump = 50;
  constexpr double kCapRad = toRadians(60);
  // The length of the mean direction from which it sets in, gradually so that a running solve does not jump.
  constexpr double kSpreadMean = 0.8;
  constexpr double kClumpedMean = 0.9;
  const auto count = static_cast<double>(directions.size());
  Vector3 mean;
  for (const Vector3& direction : directions) mean += 1 / count * direction;
  const double share = std::min((norm(mean) - kSpreadMean) / (kClumpedMean - kSpreadMean), 1.0);
  if (directions.size() < kFewestToClump || !(share > 0)) return;
  const Vector3 axis = 1 / norm(mean) * mean;
  double rank = 0;
  for (const auto k :
       indicesSortedBy(directions.size(), [&](std::size_t n) { return -dot(directions[n], axis); })) {
    const Vector3 aside = directions[k] - dot(directions[k], axis) * axis;
    const double even_rad = kCapRad * std::sqrt(++rank / count);
    if (norm(aside) < 1e-9) continue;
    const double angle_rad = std::lerp(std::atan2(norm(aside), dot(directions[k], axis)), even_rad, share);
    directions[k] = std::cos(angle_rad) * axis + std::sin(angle_rad) / norm(aside) * aside;
  }
}

}  // namespace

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
  Positions positions;
  positions.reserve(world_from_camera.size());
  for (const Rotation& rotation : world_from_camera) positions.push_back(rotation * backward);
  fanOut(positions);
  // The rotations say nothing of distance, and a little spread parts cameras that look the same way.
  Random random(1);
  for (Vector3& position : positions) position = random.uniform(0.94, 1.06) * position;
  return positions;
}

}  // namespace rotascope::detail
