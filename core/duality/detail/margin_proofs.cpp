// Builds each proof's matrix, and shows by one factorisation that its eigenvalue exceeds the margin.
// See docs/theory.md, "α_sharp and the edge test" and "From a margin to a lower bound".
#include "rotascope/duality/detail/margin_proofs.h"

#include <algorithm>
#include <cmath>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/duality/dual_matrix.h"

namespace rotascope::detail {
namespace {

/// cos 60°. No graph of three or more cameras has a larger α_sharp, and beyond it the edge test stops
/// dividing by cos α, which keeps every entry within a few times its edge's weight.
constexpr double kMinCosine = 0.5;

/// A guess at a factorisation's error, which is known only afterwards. Too little costs a second
/// factorisation, and too much fails a test that would have passed.
double roomForRounding(Workspace& workspace) {
  // These exceed the errors seen on sparse graphs, and on dense ones, by about ten times.
  constexpr double kSparseRoom = 1e-10;
  constexpr double kRoomPerSquaredRowLength = 1e-14;
  // μ₂ is at least 2 / (ρ Σw), and the room stays well below that.
  constexpr double kShareOfLeastMargin = 1e-2;
  const CameraGraph& graph = workspace.graph();
  const double row_length = 2.0 * graph.edgeCount() / graph.cameraCount();
  return std::min(kSparseRoom + kRoomPerSquaredRowLength * row_length * row_length,
                  kShareOfLeastMargin / (workspace.resistanceBound() * graph.totalWeight()));
}

}  // namespace

MarginProofs::MarginProofs(Workspace& workspace, std::span<const Rotation> rotations,
                           const CostAndGradient& evaluation, double max_gap)
    : workspace_(workspace),
      rotations_(rotations),
      half_sines_squared_(halfSinesSquaredFromAbove(workspace.graph(), rotations)),
      lehmann_(workspace, evaluation),
      needed_margin_(lehmann_.numerator() / max_gap),
      tried_margin_(2 * (needed_margin_ - lehmann_.provenEigenvalue(0, {})) + roomForRounding(workspace)) {}

// Upper bounds on λ₂ that cost no factorisation: from the weakest camera, and from the traversal's depths.
bool MarginProofs::couldPass(const LaplacianForm& minorant) const {
  // With more edges for each camera there are too few depths to tell anything.
  constexpr std::size_t kMaxEdgesPerCamera = 16;
  const CameraGraph& graph = workspace_.graph();
  const auto size = static_cast<double>(graph.cameraCount());
  if (minorant.a * workspace_.minDegree() * size / (size - 1) < minorant.c) return false;
  if (graph.edgeCount() > kMaxEdgesPerCamera * graph.cameraCount()) return true;

  const std::span<const std::uint32_t> depths = workspace_.depths();
  double energy = 0;
  for (const Edge& edge : graph.edges()) energy += depths[edge.i] != depths[edge.j] ? edge.weight : 0;
  // Passing means that L has a second eigenvalue above 1/a in the metric of these masses.
  const std::span<const double> degrees = graph.degrees();
  std::array<double, 3> moments{};
  for (std::size_t camera = 0; camera < depths.size(); ++camera) {
    const double mass = (minorant.b + tried_margin_) * degrees[camera] + minorant.c;
    const double depth = depths[camera];
    moments = {moments[0] + mass, moments[1] + mass * depth, moments[2] + mass * depth * depth};
  }
  return minorant.a * energy >= moments[2] - moments[1] * moments[1] / moments[0];
}

BlockMatrix<1> MarginProofs::edgeTestMatrix() const {
  BlockMatrix<1> matrix(workspace_.pattern());
  for (std::size_t e = 0; const Edge& edge : workspace_.graph().edges()) {
    // For any s > 0 the edge's term is at least w ((cos α − s) |d|² − sin² α / s · |m|²). The angle is
    // rounded up, which past 90° would round its sine down.
    const double cosine = 1 - 2 * half_sines_squared_[e];
    const double sine_squared = cosine > 0 ? 1 - cosine * cosine : 1;
    const double s = std::max(cosine, kMinCosine) / 2;
    const double on_difference = edge.weight * (cosine - s);
    const double on_sum = edge.weight * sine_squared / (4 * s);
    matrix.couplings[e++][0] = -on_difference - on_sum;
    matrix.diagonal[edge.i][0] += on_difference - on_sum;
    matrix.diagonal[edge.j][0] += on_difference - on_sum;
  }
  return matrix;
}

template <int B>
std::optional<double> MarginProofs::provenMargin(Cholesky<B>& factor, const BlockMatrix<B>& normalized,
                                                 NegativePivots allowed) const {
  double margin = tried_margin_;
  // Where the factorisation's error turns out larger than the room for it, try once more with enough.
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (!factor.factor(normalized, -margin, allowed, workspace_.interrupt())) break;
    const double proven = lehmann_.provenEigenvalue(margin, factor.backwardError());
    if (proven > needed_margin_) return proven;
    margin += 4 * (margin - proven);
  }
  return std::nullopt;
}

std::optional<ProvenBound> MarginProofs::bySecondEigenvalue(BlockMatrix<1> matrix, Proof proof) {
  if (!scalar_factor_) scalar_factor_.emplace(workspace_.newFactor<1>());
  const auto gamma = provenMargin(*scalar_factor_, normalizedByDegree(workspace_.graph(), std::move(matrix)),
                                  NegativePivots::AtMostOne);
  if (!gamma) return std::nullopt;
  return ProvenBound{proof, lehmann_.lowerBound(*gamma)};
}

std::optional<ProvenBound> MarginProofs::byLargestAngle() {
  const double half_sine_squared = std::ranges::max(half_sines_squared_);
  const double cosine = 1 - 2 * half_sine_squared;
  if (cosine < kMinCosine) return std::nullopt;
  const double max_degree = workspace_.maxDegree();
  const double worst_rad = 2 * std::asin(std::sqrt(half_sine_squared));
  const LaplacianForm theorem{.c = perturbationBound(worst_rad, max_degree)};
  const LaplacianForm sharp{.a = 1 / (2 * cosine), .b = std::pow(std::sin(worst_rad), 2) / cosine};
  const auto tests = {std::pair{Proof::AlphaMax, theorem}, std::pair{Proof::AlphaSharp, sharp}};

  if (workspace_.isUniformCycle()) {
    // μ₂ is known here, and α_sharp is Theorem 4.2's π/n.
    const double mu = 2 * std::pow(std::sin(cycleBoundRad(workspace_.cameraCount())), 2);
    for (const auto& [proof, minorant] : tests) {
      const double gamma =
          lehmann_.provenEigenvalue(minorant.a * mu - minorant.b - minorant.c / max_degree, {});
      if (gamma > needed_margin_)
        return ProvenBound{proof == Proof::AlphaMax ? proof : Proof::CycleBound, lehmann_.lowerBound(gamma)};
    }
  }
  for (const auto& [proof, minorant] : tests) {
    if (!couldPass(minorant) || !workspace_.canFactor(1)) continue;
    if (auto proven = bySecondEigenvalue(minorant.matrixOn(workspace_.graph(), workspace_.pattern()), proof))
      return proven;
  }
  return std::nullopt;
}

std::optional<ProvenBound> MarginProofs::byAngles() {
  if (auto proven = byLargestAngle()) return proven;
  if (!workspace_.canFactor(1)) return std::nullopt;
  return bySecondEigenvalue(edgeTestMatrix(), Proof::EdgeTest);
}

bool MarginProofs::edgeTestHolds() {
  return bySecondEigenvalue(edgeTestMatrix(), Proof::EdgeTest).has_value();
}

std::optional<ProvenBound> MarginProofs::byInertia() {
  const CameraGraph& graph = workspace_.graph();
  BlockMatrix<3> matrix =
      normalizedByDegree(graph, std::move(DualMatrix(workspace_, framesOf(rotations_)).matrix()));
  // Without one camera's three rows and columns, the least eigenvalue is at most λ₄ (Cauchy's interlacing
  // theorem). The camera of largest degree loses least.
  const auto fixed =
      static_cast<CameraIndex>(std::ranges::max_element(graph.degrees()) - graph.degrees().begin());
  for (const Neighbour& neighbour : workspace_.adjacency()[fixed]) matrix.couplings[neighbour.edge] = {};
  matrix.diagonal[fixed] = Rotation().matrix();
  Cholesky<3> factor = workspace_.newFactor<3>();
  const auto gamma = provenMargin(factor, matrix, NegativePivots::None);
  if (!gamma) return std::nullopt;
  return ProvenBound{Proof::Cholesky, lehmann_.lowerBound(*gamma)};
}

}  // namespace rotascope::detail
