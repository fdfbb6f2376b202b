// Principal columns of V, and their projection to SO(3).
// See docs/theory.md, "The staircase".
#include "rotascope/solvers/rounding.h"

#include <Eigen/LU>
#include <algorithm>

#include "rotascope/geometry/eigen.h"
#include "rotascope/linalg/block_views.h"
#include "rotascope/linalg/dense.h"

namespace rotascope::detail {

PrincipalFrames::PrincipalFrames(const Frames& frames) {
  Vectors negated_gram = innerProducts(frames, frames);
  negated_gram.scale(-1);
  const Eigenpairs pairs = denseEigenpairs(negated_gram);
  columns = combination(frames, pairs.vectors);
  for (const double value : pairs.values) eigenvalues.push_back(std::max(-value, 0.0));
}

int PrincipalFrames::rank() const {
  // A column that matters to even one camera has an eigenvalue near 1 or more.
  constexpr double kNegligibleEigenvalue = 1e-2;
  return static_cast<int>(
      std::ranges::count_if(eigenvalues, [](double value) { return value > kNegligibleEigenvalue; }));
}

Rotations roundToRotations(const Frames& frames, int frame_rows) {
  Rotations rotations(frames.rows() / frame_rows);
  if (frame_rows == 2) {
    for (std::size_t camera = 0; camera < rotations.size(); ++camera)
      rotations[camera] =
          Rotation::fromAxisAngle({0, 0, std::atan2(-frames[2 * camera + 1][0], frames[2 * camera][0])});
    return rotations;
  }
  double handedness = 0;
  for (std::size_t camera = 0; camera < rotations.size(); ++camera)
    handedness += blockAt(frames, camera).determinant();
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    rotations[camera] = nearestRotation(std::copysign(1.0, handedness) * blockAt(frames, camera).transpose());
  }
  return rotations;
}

}  // namespace rotascope::detail
