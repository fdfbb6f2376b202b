#include "rotascope/solvers/rounding.h"

#include <algorithm>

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
  return static_cast<int>(std::ranges::count_if(eigenvalues, [](double value) { return value > 1e-2; }));
}

Rotations roundToRotations(const Frames& frames) {
  Rotations rotations(frames.rows() / 3);
  const auto row = [&](std::size_t r) { return Vector3{frames[r][0], frames[r][1], frames[r][2]}; };
  double handedness = 0;
  for (std::size_t r = 0; r < frames.rows(); r += 3) handedness += dot(row(r), cross(row(r + 1), row(r + 2)));
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    Matrix3 block;
    for (int k = 0; k < 9; ++k) block[k] = std::copysign(1.0, handedness) * frames[3 * camera + k % 3][k / 3];
    rotations[camera] = Rotation::nearestTo(block);
  }
  return rotations;
}

}  // namespace rotascope::detail
