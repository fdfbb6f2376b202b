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

double estimateMinEigenvalue(detail::Workspace& workspace, const Rotations& rotations, bool pinned) {
  const detail::Frames frames = detail::framesOf(rotations);
  detail::DualMatrix dual(workspace, frames);
  if (pinned) {
    // The proof has pinned λ_min to the three gauge directions, so their Ritz value is as good as any.
    const detail::Vectors projected = detail::innerProducts(frames, dual.matrix() * frames);
    return detail::denseEigenpairs(projected).values[0] / static_cast<double>(rotations.size());
  }
  const bool factoring = workspace.prefersFactoring(3);
  if (factoring) dual.factorWithLeastShift();
  return dual.lowestModes(4, factoring ? 1e-8 : 1e-2, frames).values[0];
}

ComponentAnalysis analyseComponent(Component component, const Rotations& rotations, bool certified,
                                   const detail::Interrupt& interrupt) {
  detail::Workspace workspace(component.graph, {}, interrupt);
  ComponentAnalysis result{std::move(component.cameras), std::move(component.edges),
                           connectivityOf(workspace)};
  const Connectivity& connectivity = result.connectivity;
  result.alpha_max_rad = alphaMaxRad(connectivity.fiedler, connectivity.max_degree);
  result.alpha_sharp_rad = alphaSharpRad(connectivity.normalized_fiedler);
  if (connectivity.is_uniform_cycle) result.cycle_bound_rad = cycleBoundRad(workspace.cameraCount());
  const detail::CostAndGradient evaluation = detail::costAndGradientAt(component.graph, rotations);
  const double tolerance = detail::toleranceFor(evaluation.cost, workspace);
  if (workspace.canFactor(1))
    result.edge_test_holds =
        detail::MarginProofs(workspace, rotations, evaluation, std::numeric_limits<double>::infinity())
            .edgeTestHolds();
  result.stationary = gaussNewtonSaving(workspace, evaluation) <= tolerance;
  // A cost of zero certifies without saying anything about the spectrum.
  result.min_eigenvalue =
      estimateMinEigenvalue(workspace, rotations, certified && evaluation.cost > tolerance);
  return result;
}

}  // namespace

Analysis analyse(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                 const Certificate& certificate, const std::stop_token& stop) {
  const Rotations rotations = detail::checkedRotations(graph, world_from_camera);
  const detail::Interrupt interrupt(stop);
  Analysis analysis{.residuals_rad = residualAnglesRad(graph, rotations)};
  for (Component& component : splitComponents(graph)) {
    interrupt.check();
    const Rotations own = component.gather(rotations);
    ComponentAnalysis part =
        analyseComponent(std::move(component), own, certificate.status == Status::Certified, interrupt);
    for (const EdgeIndex e : part.edges)
      part.max_residual_rad = std::max(part.max_residual_rad, analysis.residuals_rad[e]);
    analysis.max_residual_rad = std::max(analysis.max_residual_rad, part.max_residual_rad);
    analysis.min_eigenvalue = std::min(analysis.min_eigenvalue, part.min_eigenvalue);
    analysis.components.push_back(std::move(part));
  }
  return analysis;
}

}  // namespace rotascope
