// Certifies given rotations, component by component.
// See docs/theory.md, "The certificate".
#include "rotascope/duality/certificate.h"

#include "rotascope/duality/proofs.h"
#include "rotascope/graph/components.h"

namespace rotascope {

Certificate certify(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                    const std::stop_token& stop, const FactorLimits& limits) {
  const Rotations rotations = detail::checkedRotations(graph, world_from_camera);
  const detail::Interrupt interrupt(stop);
  std::vector<detail::Verdict> verdicts;
  for (const Component& component : splitComponents(graph)) {
    const Rotations own = component.gather(rotations);
    detail::Workspace workspace(component.graph, limits, interrupt);
    verdicts.emplace_back(workspace, detail::costAndGradientAt(component.graph, own).cost);
    try {
      detail::certifyOrFindDoubt(workspace, own, verdicts.back());
    } catch (const Cancelled&) {
      verdicts.back().setDoubt(Doubt::Interrupted);
    }
  }
  return detail::Verdict::combine(verdicts);
}

std::string_view nameOf(Status status) {
  switch (status) {
    case Status::Certified:
      return "certified";
    case Status::DualityGap:
      return "duality_gap";
    case Status::NotCertified:
      return "not_certified";
  }
  return {};
}

std::string_view nameOf(Proof proof) {
  switch (proof) {
    case Proof::ZeroCost:
      return "zero_cost";
    case Proof::AlphaMax:
      return "alpha_max";
    case Proof::CycleBound:
      return "cycle_bound";
    case Proof::AlphaSharp:
      return "alpha_sharp";
    case Proof::EdgeTest:
      return "edge_test";
    case Proof::Cholesky:
      return "cholesky";
  }
  return {};
}

std::string_view nameOf(Doubt doubt) {
  switch (doubt) {
    case Doubt::NotStationary:
      return "not_stationary";
    case Doubt::NegativeEigenvalue:
      return "negative_eigenvalue";
    case Doubt::ProofTooLarge:
      return "proof_too_large";
    case Doubt::Rounding:
      return "rounding";
    case Doubt::Interrupted:
      return "interrupted";
  }
  return {};
}

}  // namespace rotascope
