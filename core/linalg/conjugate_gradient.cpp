// Conjugate gradients on all columns as one long vector.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/conjugate_gradient.h"

namespace rotascope::detail {

Vectors conjugateGradient(const LinearMap& matrix, const LinearMap& preconditioner, Vectors right_side,
                          int max_iterations, const Interrupt& interrupt, double relative_error) {
  Vectors& residual = right_side;
  Vectors solution(residual.rows(), residual.count());
  Vectors direction = preconditioner(residual);
  double energy = residual.dot(direction);
  const double target = relative_error * relative_error * energy;
  for (int iteration = 0; iteration < max_iterations && energy > target; ++iteration) {
    interrupt.check();
    const Vectors image = matrix(direction);
    const double curvature = direction.dot(image);
    if (curvature <= 0) break;
    solution.addScaled(energy / curvature, direction);
    residual.addScaled(-energy / curvature, image);
    Vectors next = preconditioner(residual);
    const double next_energy = residual.dot(next);
    next.addScaled(next_energy / energy, direction);
    direction = std::move(next);
    energy = next_energy;
  }
  return solution;
}

}  // namespace rotascope::detail
