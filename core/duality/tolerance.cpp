// The constants of the tolerance, and the derivation of each allowance for rounding. u is the unit roundoff,
// ε/2. See docs/theory.md, "The certificate" and "Rounding errors".
#include "rotascope/duality/tolerance.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "rotascope/linalg/block_views.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

constexpr double kRelativeTolerance = 1e-6;
/// Lets a cost near zero be certified. It stands for residuals of about 1e-4°.
constexpr double kTolerancePerWeight = 1e-11;
/// Turning one camera against another by θ costs about 2θ²/ρ or more, so this cap stands for 0.04°. Without
/// it one heavy edge or one long loop makes the tolerance larger than the cost of a wrong minimum.
constexpr double kToleranceTimesResistance = 1e-6;

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
/// The distance from a computed residual quaternion to the exact one: 8u for each of two products, and 14u
/// since a measurement is of unit length only to 6u, and a camera's rotation to 4u.
constexpr double kResidualError = 16 * kEpsilon;
/// The torque w sin α · axis is 2w times the product of the quaternion's two parts.
constexpr double kTorqueErrorPerWeight = 3 * kResidualError;

/// Neumaier's summation, whose error does not grow with the number of terms.
class CompensatedSum {
 public:
  void add(double term) {
    const double next = sum_ + term;
    lost_ += std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term : (term - next) + sum_;
    sum_ = next;
  }
  double value() const { return sum_ + lost_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

/// `weighted_half_sines`: see CostAndGradient.
CostRange rangeAround(double cost, double weighted_half_sines, std::size_t edge_count, double total_weight) {
  // An edge costs 8 w s², where s = sin(α/2) is off by δ at most.
  const double first_order = 16 * kResidualError * weighted_half_sines;
  const double second_order = 8 * kResidualError * kResidualError * total_weight;
  const double error = first_order + second_order + summationError(edge_count) * cost;
  return {cost - error, cost + error};
}

}  // namespace

double summationError(std::size_t term_count) {
  constexpr double kHigherOrders = 1.01;
  return kHigherOrders * kEpsilon / 2 * static_cast<double>(term_count + 2);
}

std::size_t mostEdgesAtOneCamera(const Adjacency& adjacency) {
  std::size_t most = 0;
  for (CameraIndex camera = 0; camera < adjacency.cameraCount(); ++camera)
    most = std::max(most, adjacency[camera].size());
  return most;
}

CostScale costScaleOf(Workspace& workspace) {
  return {workspace.graph().edgeCount(), workspace.graph().totalWeight(), workspace.resistanceBound()};
}

double toleranceFor(double cost, const CostScale& scale) {
  return kRelativeTolerance * cost +
         std::min(kTolerancePerWeight * scale.total_weight, kToleranceTimesResistance / scale.resistance);
}

CostRange costRange(const CameraGraph& graph, const CostAndGradient& computed) {
  return rangeAround(computed.cost, computed.weighted_half_sines, graph.edgeCount(), graph.totalWeight());
}

CostRange costRange(const CostScale& scale, double computed_cost) {
  // By the Cauchy–Schwarz inequality.
  return rangeAround(computed_cost, std::sqrt(scale.total_weight * computed_cost / 8), scale.edge_count,
                     scale.total_weight);
}

std::vector<double> halfSinesSquaredFromAbove(const CameraGraph& graph, std::span<const Rotation> rotations) {
  std::vector<double> squares(graph.edgeCount());
  vectorized([&, edges = graph.edges()]<int>() ROTASCOPE_INLINE {
    double* out = squares.data();
    for (const Edge& edge : edges) {
      // The scalar part of the residual's quaternion is cos(α/2).
      const Rotation predicted = rotations[edge.i] * edge.i_from_j;
      const Rotation& actual = rotations[edge.j];
      const double cosine =
          predicted.w * actual.w + predicted.x * actual.x + predicted.y * actual.y + predicted.z * actual.z;
      *out++ = 1 - cosine * cosine + 2 * kResidualError;
    }
  });
  return squares;
}

LehmannBound::LehmannBound(const Workspace& workspace, const CostAndGradient& computed)
    : least_cost_(costRange(workspace.graph(), computed).least) {
  const CameraGraph& graph = workspace.graph();
  const double camera_sum_error = summationError(mostEdgesAtOneCamera(workspace.adjacency()));
  // Each k_i is off by at most this times d_i. The exact bound has 2 in place of 3, which covers this sum.
  const double gradient_error = kTorqueErrorPerWeight + camera_sum_error;
  const double norm = std::sqrt(computed.gradient.dot(dividedByDegree(graph, computed.gradient))) / 4 +
                      gradient_error * std::sqrt(2 * graph.totalWeight());
  numerator_ = 3 * norm * norm;
  // In S, an edge's block is off by 35u · w in norm and its term of Λ_i by 85u · w; the projection and the
  // scaling add 45u. The sums of 3 × 3 products in Λ_i add 9u for each edge. The n × n matrices have smaller
  // errors.
  constexpr double kBlockError = 128 * kEpsilon;
  entry_error_ = kBlockError + 9 * camera_sum_error;
}

double LehmannBound::provenEigenvalue(double computed, const BackwardError& factorisation) const {
  return computed - factorisation.norm - entry_error_;
}

double dualValue(const CameraGraph& graph, const BlockMatrix<3>& dual_matrix) {
  CompensatedSum sum;
  for (const Edge& edge : graph.edges()) sum.add(6 * edge.weight);
  for (const Matrix3& block : dual_matrix.diagonal) sum.add(-asMatrix(block).trace());
  return sum.value();
}

double leastShiftProofError(const CameraGraph& graph) {
  // Each of an edge's 18 entries is off by less than 4e-15 · w. The rest covers dualValue() and the
  // subtractions.
  constexpr double kErrorPerWeight = 1e-13;
  return kErrorPerWeight * graph.totalWeight();
}

double boundFromShift(const CameraGraph& graph, const BlockMatrix<3>& dual_matrix, double shift,
                      const BackwardError& factorisation) {
  // No entry of a feasible Y exceeds 1, so an error ΔS moves tr(S Y) by at most Σ |ΔS_ij|.
  const double shift_cost = 3 * static_cast<double>(graph.cameraCount()) * shift;
  return dualValue(graph, dual_matrix) - shift_cost - factorisation.absolute_sum -
         leastShiftProofError(graph);
}

double softeningError(double weight) {
  // The stiffness that is left over, at least w/4, absorbs a difference t of the torques at a cost of 3 t² /
  // (w/4). Writing the new edge adds less error than computing the old torque had.
  constexpr double kTorqueDifferencePerWeight = 2 * kTorqueErrorPerWeight;
  return 12 * kTorqueDifferencePerWeight * kTorqueDifferencePerWeight * weight;
}

double eigenvalueNoise(const Workspace& workspace) {
  return 16 * kEpsilon * workspace.maxDegree();
}

double savingNoise(double total_weight) {
  return 16 * kEpsilon * kEpsilon * total_weight;
}

}  // namespace rotascope::detail
