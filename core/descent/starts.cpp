// The breadth-first, chordal and random starts.
// See docs/theory.md, "The solvers".
#include "rotascope/descent/starts.h"

#include <algorithm>

#include "rotascope/duality/dual_matrix.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/geometry/matrix3.h"
#include "rotascope/linalg/block_views.h"

namespace rotascope::detail {
namespace {

Rotations chainMeasurements(const Workspace& workspace, int max_neighbours) {
  return sweep(workspace, {}, max_neighbours,
               [](CameraIndex placed, CameraIndex /*camera*/, const Edge& edge) {
                 return measuredFrom(edge, placed);
               });
}

/// The unconstrained minimiser with camera 0's rows at the identity.
Vectors relaxedLeastSquares(Workspace& workspace) {
  DualMatrix system(workspace);
  BlockMatrix<3>& matrix = system.matrix();
  const std::span<const double> degrees = workspace.graph().degrees();
  std::ranges::transform(degrees, matrix.diagonal.begin(), scaledIdentity);
  // Camera 0 is known: its couplings move to the right-hand side.
  Vectors anchor(3 * degrees.size(), 3);
  blockAt(anchor, 0) = -RowMajor3::Identity();
  Vectors right_side = matrix * anchor;
  blockAt(right_side, 0).diagonal().setConstant(degrees[0]);
  for (const Neighbour& neighbour : workspace.adjacency()[0]) matrix.couplings[neighbour.edge] = {};

  return system.solveDefinite(std::move(right_side), 500);
}

}  // namespace

Rotations sweepStart(const Workspace& workspace) {
  return chainMeasurements(workspace, kSweepNeighbours);
}

Rotations treeStart(const Workspace& workspace) {
  return chainMeasurements(workspace, 1);
}

Rotations chordalStart(Workspace& workspace) {
  const Vectors solution = relaxedLeastSquares(workspace);
  Rotations rotations = sweepStart(workspace);
  for (std::size_t camera = 1; camera < rotations.size(); ++camera) {
    // Far along a noisy trajectory the solution decays toward underflow. Those cameras keep the sweep's
    // guess.
    constexpr double kNearUnderflow = 1e-280;
    const auto block = blockAt(solution, camera);
    if (block.cwiseAbs().maxCoeff() > kNearUnderflow) rotations[camera] = nearestRotation(block.transpose());
  }
  return rotations;
}

Rotations randomStart(std::size_t camera_count, Random& random) {
  Rotations rotations(camera_count);
  for (Rotation& rotation : rotations) {
    const Vector3 axis = random.direction();
    rotation = Rotation::fromAxisAngle(random.uniform(0, 2 * std::numbers::pi) * axis);
  }
  return rotations;
}

}  // namespace rotascope::detail
