// Tries the proofs in order of cost, and finds the reason when none succeeds.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/verdict.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "rotascope/duality/detail/angle_tests.h"
#include "rotascope/duality/dual_matrix.h"
#include "rotascope/graph/checks.h"

namespace rotascope::detail {

void Verdict::addProvenBound(double bound, Proof proof) {
  if (certified() || !std::isfinite(bound) || bound <= lower_bound_) return;
  lower_bound_ = bound;
  estimated_bound_.reset();
  proof_ = proof;
}

Certificate Verdict::combine(std::span<const Verdict> components) {
  Certificate whole{.status = Status::Certified, .proof = Proof::ZeroCost};
  double estimate = 0;
  for (const Verdict& part : components) {
    whole.cost += part.cost_;
    whole.lower_bound += std::min(part.lower_bound_, part.cost_);
    whole.tolerance += part.tolerance();
    estimate +=
        std::clamp(part.estimated_bound_.value_or(0), std::min(part.lower_bound_, part.cost_), part.cost_);
    if (part.certified()) {
      whole.proof = std::max(*whole.proof, part.proof_);
    } else if (part.relaxation_rank_) {
      whole.relaxation_rank = std::max(whole.relaxation_rank.value_or(0), *part.relaxation_rank_);
    } else {
      if (!whole.doubt) whole.doubt = part.doubt_;
      if (part.estimated_bound_) whole.estimated_lower_bound = 0;
    }
  }
  if (whole.estimated_lower_bound) whole.estimated_lower_bound = estimate;
  if (whole.doubt) whole.relaxation_rank.reset();
  if (whole.doubt || whole.relaxation_rank) {
    whole.status = whole.doubt ? Status::NotCertified : Status::DualityGap;
    whole.proof.reset();
  }
  return whole;
}

bool tryProofs(Workspace& workspace, std::span<const Rotation> rotations, const CostAndGradient& evaluation,
               Verdict& verdict) {
  if (verdict.certified()) return true;
  const CameraGraph& graph = workspace.graph();
  if (const auto result = AngleTests(workspace, rotations).prove(evaluation, verdict.tolerance() / 2)) {
    // The cost was itself rounded: in each residual, and in the sum.
    const double cost_error =
        std::numeric_limits<double>::epsilon() *
        (evaluation.cost * static_cast<double>(graph.edgeCount()) + 256 * graph.totalWeight());
    verdict.addProvenBound(evaluation.cost - result->gap - cost_error, result->proof);
  }
  if (!verdict.certified() && workspace.canProveDirectly()) {
    DualMatrix dual(workspace, framesOf(rotations));
    if (dual.factorShifted(dual.tolerableShift()))
      verdict.addProvenBound(dual.provenBound(), Proof::Cholesky);
  }
  return verdict.certified();
}

void certifyOrFindDoubt(Workspace& workspace, std::span<const Rotation> rotations, Verdict& verdict) {
  const CostAndGradient evaluation = costAndGradientAt(workspace.graph(), rotations);
  if (tryProofs(workspace, rotations, evaluation, verdict)) return;
  const Frames frames = framesOf(rotations);
  const DualMatrix::LowEnd low = DualMatrix(workspace, frames).lowEnd(4, frames, true);
  const double estimated_gap = -3.0 * workspace.cameraCount() * std::min(low.modes.values[0], 0.0);
  if (low.proven_bound) {
    verdict.addProvenBound(*low.proven_bound, Proof::Cholesky);
  } else {
    verdict.setEstimatedBound(evaluation.cost - estimated_gap);
  }
  if (estimated_gap <= verdict.tolerance() * 0.9) {
    verdict.setDoubt(workspace.canFactor(3) ? Doubt::Rounding : Doubt::ProofTooLarge);
  } else {
    // A gradient bends the three zero eigenvalues by about twice what a step would save.
    const bool stationary = gaussNewtonSaving(workspace, evaluation) <= verdict.tolerance() / 100;
    verdict.setDoubt(stationary ? Doubt::NegativeEigenvalue : Doubt::NotStationary);
  }
}

Rotations checkedRotations(const CameraGraph& graph, std::span<const Rotation> rotations) {
  requireOnePerCamera(graph, rotations.size());
  Rotations checked;
  checked.reserve(rotations.size());
  for (const Rotation& rotation : rotations) {
    if (!std::isnormal(rotation.squaredLength())) {
      throw std::invalid_argument("a camera's quaternion is zero or not finite");
    }
    checked.push_back(rotation.normalized());
  }
  return checked;
}

}  // namespace rotascope::detail
