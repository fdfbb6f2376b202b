// The rotations that a solver starts from.
// See docs/theory.md, "The solvers".
#pragma once

#include "rotascope/geometry/random.h"
#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// More placed neighbours than this hardly improve a camera's mean.
constexpr int kSweepNeighbours = 12;

/// Places the cameras breadth first, each at the weighted mean of what its placed neighbours predict.
/// `relative(placed, camera, edge)` gives placed_from_camera.
template <typename Relative>
Rotations sweep(const Workspace& workspace, const Rotation& first, int max_neighbours,
                const Relative& relative) {
  const std::span<const Edge> edges = workspace.graph().edges();
  Rotations rotations(workspace.cameraCount(), first);
  std::vector<char> placed(rotations.size());
  placed[0] = true;
  for (const CameraIndex camera : workspace.traversal().subspan(1)) {
    Rotation sum{0, 0, 0, 0};
    int count = 0;
    for (const Neighbour& neighbour : workspace.adjacency()[camera]) {
      // A single neighbour must be a parent, for the tree to be breadth first.
      const bool usable =
          max_neighbours > 1 || workspace.depths()[neighbour.camera] < workspace.depths()[camera];
      if (!placed[neighbour.camera] || !usable) continue;
      const Edge& edge = edges[neighbour.edge];
      const Rotation q = rotations[neighbour.camera] * relative(neighbour.camera, camera, edge);
      const double weight = std::copysign(edge.weight, sum.w * q.w + sum.x * q.x + sum.y * q.y + sum.z * q.z);
      sum = {sum.w + weight * q.w, sum.x + weight * q.x, sum.y + weight * q.y, sum.z + weight * q.z};
      if (++count == max_neighbours) break;
    }
    rotations[camera] = sum.normalized();
    placed[camera] = true;
  }
  return rotations;
}

// The starts that solve.h describes. All but the random one leave camera 0 at the identity.
Rotations sweepStart(const Workspace& workspace);
Rotations treeStart(const Workspace& workspace);
Rotations chordalStart(Workspace& workspace);
Rotations randomStart(std::size_t camera_count, Random& random);

}  // namespace rotascope::detail
