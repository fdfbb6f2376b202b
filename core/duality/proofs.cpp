// The order of the proofs, and the longer way that small costs need.
// See docs/theory.md, "The proofs" and "Small costs".
#include "rotascope/duality/proofs.h"

#include <algorithm>
#include <limits>

#include "rotascope/duality/detail/margin_proofs.h"
#include "rotascope/duality/dual_matrix.h"
#include "rotascope/duality/stiff_edges.h"

namespace rotascope::detail {
namespace {

/// Of the tolerance, for Lehmann's bound. The rest is for the rounding of the cost.
constexpr double kMarginProofShare = 0.5;

/// Gauss–Newton steps, until the gradient is rounding noise. With small residuals each gains several digits.
Rotations nearbyStationaryPoint(Workspace& workspace, std::span<const Rotation> rotations) {
  constexpr int kMaxSteps = 12;
  Rotations best(rotations.begin(), rotations.end());
  Rotations at = best;
  double best_saving = std::numeric_limits<double>::infinity();
  for (int steps = 0; steps <= kMaxSteps; ++steps) {
    const Vectors gradient = costAndGradientAt(workspace.graph(), at).gradient;
    const Vectors step = workspace.solveLaplacian(gradient);
    const double saving = gradient.dot(step) / 8;
    if (!std::isless(saving, best_saving)) break;
    best = at;
    best_saving = saving;
    if (saving <= savingNoise(workspace.graph().totalWeight())) break;
    for (std::size_t camera = 0; camera < at.size(); ++camera) {
      const Vector3 turn = -0.25 * Vector3{step[camera][0], step[camera][1], step[camera][2]};
      at[camera] = (Rotation::fromAxisAngle(turn) * at[camera]).normalized();
    }
  }
  return best;
}

/// A lower bound holds for all rotations, so it may be proven where the gradient is least.
std::optional<ProvenBound> proveMarginNearby(Workspace& workspace, std::span<const Rotation> rotations,
                                             double max_gap) {
  const Rotations nearby = nearbyStationaryPoint(workspace, rotations);
  MarginProofs proofs(workspace, nearby, costAndGradientAt(workspace.graph(), nearby), max_gap);
  if (auto proven = proofs.byAngles()) return proven;
  return workspace.canProveDirectly(3) ? proofs.byInertia() : std::nullopt;
}

std::optional<ProvenBound> proveWithSoftenedEdges(Workspace& workspace, std::span<const Rotation> rotations,
                                                  double max_gap) {
  const Rotations nearby = nearbyStationaryPoint(workspace, rotations);
  const std::optional<SoftenedGraph> softened = softenStiffEdges(workspace, nearby);
  if (!softened) return std::nullopt;
  Workspace soft(softened->graph, workspace.limits(), workspace.interrupt(), &workspace.factors());
  const std::optional<ProvenBound> proven = proveMarginNearby(soft, nearby, max_gap);
  if (!proven) return std::nullopt;
  // A test on the angles would be named for a graph that the user has not seen.
  return ProvenBound{Proof::Cholesky, boundFromSoftened(workspace.graph(), *softened, nearby, proven->bound)};
}

/// Where the rounding errors of a shift, which grow with Σw, would exceed the tolerance.
void proveSmallCost(Workspace& workspace, std::span<const Rotation> rotations,
                    const CostAndGradient& evaluation, Verdict& verdict) {
  if (gaussNewtonSaving(workspace, evaluation) > verdict.tolerance()) return;
  for (const auto prove : {proveMarginNearby, proveWithSoftenedEdges}) {
    if (verdict.certified()) return;
    if (const auto proven = prove(workspace, rotations, kMarginProofShare * verdict.tolerance()))
      verdict.addProvenBound(proven->bound, proven->proof);
  }
}

}  // namespace

bool tryProofs(Workspace& workspace, std::span<const Rotation> rotations, const CostAndGradient& evaluation,
               Verdict& verdict) {
  if (verdict.certified()) return true;
  if (const auto proven =
          MarginProofs(workspace, rotations, evaluation, kMarginProofShare * verdict.tolerance())
              .byAngles()) {
    verdict.addProvenBound(proven->bound, proven->proof);
    if (verdict.certified()) return true;
  }
  if (leastShiftProofError(workspace.graph()) < verdict.tolerance() / 2) {
    if (!workspace.canProveDirectly(3)) return false;
    DualMatrix dual(workspace, framesOf(rotations));
    if (!dual.factorShifted(dual.tolerableShift())) return false;
    verdict.addProvenBound(dual.provenBound(), Proof::Cholesky);
  }
  if (!verdict.certified()) proveSmallCost(workspace, rotations, evaluation, verdict);
  return verdict.certified();
}

void certifyOrFindDoubt(Workspace& workspace, std::span<const Rotation> rotations, Verdict& verdict) {
  // An estimated gap within this share of the tolerance would have been proven, but for rounding or size.
  constexpr double kProvableShare = 0.9;
  // A gradient lowers the bound by about twice what a step would save, so this share cannot explain a
  // failure.
  constexpr double kStationaryShare = 0.01;

  const CostAndGradient evaluation = costAndGradientAt(workspace.graph(), rotations);
  if (tryProofs(workspace, rotations, evaluation, verdict)) return;
  const Frames frames = framesOf(rotations);
  const DualMatrix::LowEnd low = DualMatrix(workspace, frames).lowEnd(4, frames, true);
  const auto rows = static_cast<double>(frames.rows());
  const double estimated_gap = -rows * std::min(low.modes.values[0], 0.0);
  if (low.proven_bound) {
    verdict.addProvenBound(*low.proven_bound, Proof::Cholesky);
  } else {
    verdict.setEstimatedBound(evaluation.cost - estimated_gap);
  }
  const double saving =
      gaussNewtonSaving(workspace, evaluation) - savingNoise(workspace.graph().totalWeight());
  if (estimated_gap > kProvableShare * verdict.tolerance() + rows * eigenvalueNoise(workspace)) {
    verdict.setDoubt(saving <= kStationaryShare * verdict.tolerance() ? Doubt::NegativeEigenvalue
                                                                      : Doubt::NotStationary);
  } else if (saving > verdict.tolerance()) {
    verdict.setDoubt(Doubt::NotStationary);
  } else {
    verdict.setDoubt(workspace.canFactor(3) ? Doubt::Rounding : Doubt::ProofTooLarge);
  }
}

}  // namespace rotascope::detail
