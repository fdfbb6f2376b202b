// Computes the figures of an Analysis, component by component.
// See docs/theory.md, "The proofs".
#include "rotascope/duality/analysis.h"

#include <algorithm>
#include <limits>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/duality/detail/margin_proofs.h"
#include "rotascope/duality/dual_matrix.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/duality/verdict.h"
#include "rotascope/graph/components.h"
#include "rotascope/laplacian/fiedler.h"

namespace rotascope {
namespace {

double estimateMinEigenvalue(detail::Workspace& workspace, const Rotations& rotations) {
  // With a factor as preconditioner every iteration gains digits. Without one, two digits take long enough.
  constexpr double kToleranceWithFactor = 1e-8;
  constexpr double kToleranceWithoutFactor = 1e-2;
  const detail::Frames frames = detail::framesOf(rotations);
  detail::DualMatrix dual(workspace, frames);
  const bool factoring = workspace.prefersFactoring(3);
  if (factoring) dual.factorWithLeastShift();
  return dual.lowestModes(4, factoring ? kToleranceWithFactor : kToleranceWithoutFactor, frames).values[0];
}

void addAngleBounds(detail::Workspace& workspace, const Certificate& certificate,
                    const AnalysisOptions& options, ComponentAnalysis& result) {
  // Without noise an expander is solved with no step and no factor, in this share of the usual time.
  constexpr double kShareWithoutNoise = 0.25;
  const bool solved_at_once = certificate.proof == Proof::ZeroCost && workspace.isLikelyExpander();
  const double solves = solved_at_once ? kShareWithoutNoise : 1;
  result.connectivity = connectivityOf(workspace, options.full_effort ? std::nullopt : std::optional(solves));
  const Connectivity& connectivity = result.connectivity;
  result.alpha_max_rad = alphaMaxRad(connectivity.fiedler, connectivity.max_degree);
  result.alpha_sharp_rad = alphaSharpRad(connectivity.normalized_fiedler);
  if (connectivity.is_uniform_cycle) result.cycle_bound_rad = cycleBoundRad(workspace.cameraCount());
}

/// The figures that depend on the rotations. Those that the certificate's proof implies are not computed
/// again.
void addPointFigures(detail::Workspace& workspace, const Rotations& rotations, const Certificate& certificate,
                     const AnalysisOptions& options, ComponentAnalysis& result) {
  const detail::CostAndGradient evaluation = detail::costAndGradientAt(workspace.graph(), rotations);
  const double tolerance = detail::toleranceFor(evaluation.cost, workspace);
  // A cost near zero certifies without saying anything about the spectrum.
  const bool margin_proven = certificate.proof && evaluation.cost > tolerance;
  if (options.wants_edge_test) {
    // On any graph μ₂ ≥ 2 / (ρ Σw), and the edge test passes wherever α_sharp does.
    const double least_mu = 2 / (workspace.resistanceBound() * workspace.graph().totalWeight());
    if ((margin_proven && certificate.proof != Proof::Cholesky) ||
        result.max_residual_rad < alphaSharpRad(least_mu)) {
      result.edge_test_holds = true;
    } else if (workspace.canFactor(1)) {
      constexpr double kAnyGap = std::numeric_limits<double>::infinity();
      result.edge_test_holds =
          detail::MarginProofs(workspace, rotations, evaluation, kAnyGap).edgeTestHolds();
    }
  }
  result.stationary = certificate.proof || gaussNewtonSaving(workspace, evaluation) <= tolerance;
  // The gauge's three directions give exactly 0. A proof holds 3n · λ_min within the tolerance of that, and
  // so does a cost of half the tolerance.
  const bool near_zero = margin_proven || evaluation.cost <= tolerance / 2;
  if (options.wants_min_eigenvalue && !near_zero)
    result.min_eigenvalue = estimateMinEigenvalue(workspace, rotations);
}

}  // namespace

Analysis analyse(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                 const Certificate& certificate, const std::stop_token& stop) {
  return analyseWith(graph, world_from_camera, certificate, {.full_effort = true}, stop);
}

Analysis analyseWith(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                     const Certificate& certificate, const AnalysisOptions& options,
                     const std::stop_token& stop) {
  const Rotations rotations = detail::checkedRotations(graph, world_from_camera);
  const detail::Interrupt interrupt(stop);
  Analysis analysis{.residuals_rad = residualAnglesRad(graph, rotations)};
  for (Component& component : splitComponents(graph)) {
    interrupt.check();
    detail::Workspace workspace(component.graph, options.limits, interrupt,
                                factorsOf(options.factors.get(), analysis.components.size()));
    ComponentAnalysis part;
    for (const EdgeIndex e : component.edges)
      part.max_residual_rad = std::max(part.max_residual_rad, analysis.residuals_rad[e]);
    addAngleBounds(workspace, certificate, options, part);
    addPointFigures(workspace, component.gather(rotations), certificate, options, part);
    part.cameras = std::move(component.cameras);
    part.edges = std::move(component.edges);
    analysis.max_residual_rad = std::max(analysis.max_residual_rad, part.max_residual_rad);
    analysis.min_eigenvalue = std::min(analysis.min_eigenvalue, part.min_eigenvalue);
    analysis.components.push_back(std::move(part));
  }
  return analysis;
}

}  // namespace rotascope
