#include "rotascope/descent/starts.h"

#include <algorithm>

#include "rotascope/duality/dual_matrix.h"
#include "rotascope/geometry/matrix3.h"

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
  for (int k = 0; k < 3; ++k) anchor[k][k] = -1;
  Vectors right_side = matrix * anchor;
  for (int k = 0; k < 3; ++k) right_side[k][k] = degrees[0];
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
    Matrix3 block;
    for (int k = 0; k < 9; ++k) block[k] = solution[3 * camera + k % 3][k / 3];
    // Far along a noisy trajectory the solution decays to nothing. Those cameras keep the sweep's guess.
    if (std::ranges::any_of(block, [](double entry) { return std::abs(entry) > 1e-280; })) {
      rotations[camera] = Rotation::nearestTo(block);
    }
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
