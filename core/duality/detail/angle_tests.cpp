// Builds each test's n × n matrix and proves its second eigenvalue positive.
// See docs/theory.md, "α_sharp and the edge test".
#include "rotascope/duality/detail/angle_tests.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
/// Covers the rounding of two quaternion products, so that every angle used here is at least the true one.
constexpr double kHalfSineSquaredError = 32 * kEpsilon;
/// The tests need α < 90°. Stopping at cos α = 0.01 bounds Q's entries, and with them their rounding errors.
constexpr double kMinCosine = 0.01;

}  // namespace

AngleTests::AngleTests(Workspace& workspace, std::span<const Rotation> rotations)
    : workspace_(workspace), half_sines_squared_(workspace.graph().edgeCount()) {
  worst_half_sine_squared_ = vectorized([&, edges = workspace.graph().edges()]<int>() ROTASCOPE_INLINE {
    double worst = 0;
    double* out = half_sines_squared_.data();
    for (const Edge& edge : edges) {
      // The scalar part of the residual's quaternion is cos(α/2).
      const Rotation predicted = rotations[edge.i] * edge.i_from_j;
      const Rotation& actual = rotations[edge.j];
      const double cosine =
          predicted.w * actual.w + predicted.x * actual.x + predicted.y * actual.y + predicted.z * actual.z;
      *out = 1 - cosine * cosine + kHalfSineSquaredError;
      worst = std::max(worst, *out++);
    }
    return worst;
  });
  std::size_t most_edges = 0;
  for (const CameraIndex camera : workspace.traversal()) {
    most_edges = std::max(most_edges, workspace.adjacency()[camera].size());
  }
  sum_error_ = kEpsilon * static_cast<double>(most_edges + 32);
}

// 3n · ρ² ≤ 3 Σ |k_i|², where k_i is a quarter of camera i's gradient.
double AngleTests::lehmannNumerator(const CostAndGradient& evaluation) const {
  double degrees_squared = 0;
  for (const double degree : workspace_.graph().degrees()) degrees_squared += degree * degree;
  const double norm = std::sqrt(evaluation.gradient.dot(evaluation.gradient)) / 4 +
                      2 * sum_error_ * std::sqrt(degrees_squared);
  return 3.001 * norm * norm;
}

// Upper bounds on λ₂ that cost no factorisation: from the weakest camera, and from the traversal's depths.
bool AngleTests::couldExceed(const LaplacianForm& minorant, double margin) const {
  const CameraGraph& graph = workspace_.graph();
  const auto size = static_cast<double>(graph.cameraCount());
  if (minorant.b == 0 && minorant.a * workspace_.minDegree() * size / (size - 1) < minorant.c + margin)
    return false;
  if (graph.edgeCount() > 16 * graph.cameraCount()) return true;  // too few depths to tell anything

  const std::span<const std::uint32_t> depths = workspace_.depths();
  double energy = 0;
  for (const Edge& edge : graph.edges()) energy += depths[edge.i] != depths[edge.j] ? edge.weight : 0;
  // λ₂ > margin means that L has a second eigenvalue above 1/a in the metric of these masses.
  const std::span<const double> degrees = graph.degrees();
  std::array<double, 3> moments{};
  for (std::size_t camera = 0; camera < depths.size(); ++camera) {
    const double mass = minorant.b * degrees[camera] + minorant.c + margin;
    const double depth = depths[camera];
    moments = {moments[0] + mass, moments[1] + mass * depth, moments[2] + mass * depth * depth};
  }
  return minorant.a * energy >= moments[2] - moments[1] * moments[1] / moments[0];
}

// With t = ½ an edge adds w cos 2α / (2 cos α) to its two diagonal entries, and −w / (2 cos α) between them.
BlockMatrix<1> AngleTests::edgeTestMatrix() const {
  BlockMatrix<1> matrix(workspace_.pattern());
  const std::span<const Edge> edges = workspace_.graph().edges();
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const double cosine = 1 - 2 * half_sines_squared_[e];
    const double coupling = edges[e].weight / (2 * cosine);
    matrix.couplings[e][0] = -coupling;
    matrix.diagonal[edges[e].i][0] += coupling * (2 * cosine * cosine - 1);
    matrix.diagonal[edges[e].j][0] += coupling * (2 * cosine * cosine - 1);
  }
  return matrix;
}

double AngleTests::provenSecondEigenvalue(const BlockMatrix<1>& matrix, double needed) {
  if (!factor_) factor_.emplace(workspace_.newFactor<1>());
  const double entry_error = 4 * sum_error_ * workspace_.maxDegree() / (1 - 2 * worst_half_sine_squared_);
  double margin = marginFor(needed) + entry_error;
  // The factorisation's error is known only afterwards. Where it ate the margin, ask for more.
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (!factor_->factor(matrix, -margin, NegativePivots::AtMostOne, workspace_.interrupt())) break;
    const double error = factor_->backwardError().norm + entry_error;
    if (margin - error > needed) return margin - error;
    margin += 4 * error;
  }
  return 0;
}

double AngleTests::marginFor(double needed) const {
  // Room for rounding, which grows with the length of the factor's rows.
  const double row_length = 2.0 * workspace_.graph().edgeCount() / workspace_.cameraCount();
  return 2 * needed + (1e-10 + 1e-14 * row_length * row_length) * workspace_.maxDegree();
}

bool AngleTests::edgeTestHolds() {
  return 1 - 2 * worst_half_sine_squared_ > kMinCosine && provenSecondEigenvalue(edgeTestMatrix(), 0) > 0;
}

std::optional<AngleTests::Result> AngleTests::prove(const CostAndGradient& evaluation, double max_gap) {
  const double cosine = 1 - 2 * worst_half_sine_squared_;
  if (cosine <= kMinCosine) return std::nullopt;
  const double max_degree = workspace_.maxDegree();
  const double numerator = lehmannNumerator(evaluation);
  const double needed = numerator / max_gap;
  const double margin = marginFor(needed);
  const double worst_rad = 2 * std::asin(std::sqrt(worst_half_sine_squared_));
  const LaplacianForm theorem{.c = perturbationBound(worst_rad, max_degree)};
  const LaplacianForm sharp{.a = 1 / (2 * cosine), .b = std::pow(std::sin(worst_rad), 2) / cosine};
  const auto uniform_tests = {std::pair{Proof::AlphaMax, theorem}, std::pair{Proof::AlphaSharp, sharp}};

  if (workspace_.isUniformCycle()) {
    // λ₂ is known here, and α_sharp is Theorem 4.2's π/n.
    const double fiedler = 2 * max_degree * std::pow(std::sin(cycleBoundRad(workspace_.cameraCount())), 2);
    for (const auto& [proof, minorant] : uniform_tests) {
      const double gamma =
          minorant.a * fiedler * (1 - sum_error_) - (minorant.b * max_degree + minorant.c) * (1 + sum_error_);
      if (gamma >= needed)
        return Result{proof == Proof::AlphaMax ? proof : Proof::CycleBound, numerator / gamma};
    }
  }
  if (!workspace_.canFactor(1)) return std::nullopt;
  for (const auto& [proof, minorant] : uniform_tests) {
    if (!couldExceed(minorant, margin)) continue;
    const double gamma =
        provenSecondEigenvalue(minorant.matrixOn(workspace_.graph(), workspace_.pattern()), needed);
    if (gamma >= needed) return Result{proof, numerator / gamma};
  }
  const double gamma = provenSecondEigenvalue(edgeTestMatrix(), needed);
  if (gamma >= needed) return Result{Proof::EdgeTest, numerator / gamma};
  return std::nullopt;
}

}  // namespace rotascope::detail
