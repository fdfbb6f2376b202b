// The derivation of each allowance. See docs/poses.md, "Rounding errors".
#include "rotascope/poses/pose_rounding.h"

#include <algorithm>

#include "rotascope/duality/tolerance.h"

namespace rotascope::detail {
namespace {

/// The weighted residuals of all edges, as one vector, are off by at most this. A matrix that is computed
/// from a quaternion of unit length to 3ε is off by 24ε in the Frobenius norm. A rotation's residual has
/// three such matrices and a product, 80ε in all, and a translation's has one, 28ε ‖t̃‖. The subtractions add
/// 2ε of the residual itself.
double residualError(const CostScale& scale, double cost) {
  return kEpsilon * (80 * std::sqrt(scale.total_weight) + 2 * std::sqrt(cost));
}

double mostEdges(PoseProblem& problem) {
  return static_cast<double>(mostEdgesAtOneCamera(problem.workspace().adjacency()));
}

}  // namespace

double leastPoseCost(const CostScale& scale, double computed_cost) {
  // Each column's sum has four terms for an edge, of two roundings each. The rest covers these lines.
  const double of_computed_residuals = computed_cost * (1 - summationError(4 * scale.edge_count + 16));
  const double length = std::max(std::sqrt(of_computed_residuals) - residualError(scale, computed_cost), 0.0);
  return length * length;
}

double poseGradientError(PoseProblem& problem, double computed_cost) {
  // A residual has three terms, so by the Cauchy–Schwarz inequality the scaled M has a norm of at most 3, and
  // the map from residuals to the gradient one of at most √3. That map is off by 24ε for its rotations, and
  // by ε for each term of its sums. Λ V is no longer than M X, and is off by 24ε for V and by its own
  // products.
  constexpr double kRootOfThree = 1.75;
  return kRootOfThree * residualError(problem.scale(), computed_cost) +
         (256 + 4 * mostEdges(problem)) * kEpsilon * std::sqrt(computed_cost);
}

double poseMatrixError(const PoseMatrix& matrix, std::span<const Matrix3> multipliers) {
  // Scaled, the entries' magnitudes form a matrix of norm at most 5 + 3 max |Λ| / D, and each entry is
  // rounded once for each edge at its camera and 10 times more. The rotations add 24ε off the diagonal and
  // 48ε on it.
  double largest = 0;
  for (std::size_t camera = 0; camera < multipliers.size(); ++camera) {
    for (const double entry : multipliers[camera])
      largest = std::max(largest, std::abs(entry) / matrix.degrees()[camera][0]);
  }
  return kEpsilon * (72 + (5 + 3 * largest) * (mostEdges(matrix.problem()) + 10) / 2);
}

}  // namespace rotascope::detail
