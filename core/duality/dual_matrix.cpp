// Builds and factors S = Λ − R̃, and derives the bound.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/dual_matrix.h"

#include <algorithm>

#include "rotascope/linalg/block_views.h"
#include "rotascope/linalg/conjugate_gradient.h"

namespace rotascope::detail {

Vectors fitMultipliers(BlockMatrix<3>& matrix, const Frames& frames) {
  std::ranges::fill(matrix.diagonal, Matrix3{});
  Vectors product = matrix * frames;
  projectToTangent(frames, product, matrix.diagonal);
  for (Matrix3& block : matrix.diagonal) {
    for (double& entry : block) entry = -entry;
  }
  return product;
}

DualMatrix::DualMatrix(Workspace& workspace)
    : DualForm(workspace, 3, 3), matrix_(negatedMeasurements(workspace.graph(), workspace.pattern())) {}

DualMatrix::DualMatrix(Workspace& workspace, const Frames& frames) : DualMatrix(workspace) {
  fitMultipliers(matrix_, frames);
}

CostAndGradient DualMatrix::fitTo(const Frames& frames) {
  // Above this cost for each unit of weight, the digits that 6 Σw − tr Λ loses are within costNoise().
  constexpr double kLargeCostPerWeight = 0.05;
  CostAndGradient fitted{.gradient = fitMultipliers(matrix_, frames)};
  fitted.gradient.scale(2);
  // This spares a pass over the edges, but cancels where the cost is small.
  for (std::size_t camera = 0; const double degree : graph().degrees())
    fitted.cost += 3 * degree - asMatrix(matrix_.diagonal[camera++]).trace();
  if (!(fitted.cost > kLargeCostPerWeight * graph().totalWeight()))
    fitted.cost = relaxedCost(graph(), matrix_, frames);
  return fitted;
}

bool DualMatrix::tryFactor(double shift) {
  if (!factor_) factor_.emplace(workspace().newFactor<3>());
  return factor_->factor(matrix_, shift, NegativePivots::None, workspace().interrupt());
}

double DualMatrix::provenBound() const {
  return boundFromShift(graph(), matrix_, factoredShift(), factor_->backwardError());
}

Vectors DualMatrix::solveDefinite(Vectors right_sides, int max_iterations) {
  if (prefersFactoring() && factorShifted(0)) return solveShifted(std::move(right_sides));
  return conjugateGradient([this](const Vectors& v) { return matrix_ * v; },
                           [this](const Vectors& v) { return dividedByDegree(graph(), v); },
                           std::move(right_sides), max_iterations, workspace().interrupt());
}

}  // namespace rotascope::detail
