// The rule of certification for one component, and the certificate of a whole graph.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/verdict.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/graph/checks.h"

namespace rotascope::detail {

bool Verdict::certified() const {
  // A proof has paid for its own rounding errors. A cost near zero has yet to.
  const double cost = proof_ == Proof::ZeroCost ? costRange(scale_, cost_).most : cost_;
  return cost - lower_bound_ <= tolerance();
}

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
