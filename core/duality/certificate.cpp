#include "rotascope/duality/certificate.h"

#include "rotascope/duality/verdict.h"
#include "rotascope/graph/components.h"

namespace rotascope {

Certificate certify(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                    const std::stop_token& stop, const FactorLimits& limits) {
  const Rotations rotations = detail::checkedRotations(graph, world_from_camera);
  const detail::Interrupt interrupt(stop);
  std::vector<detail::Verdict> verdicts;
  for (const Component& component : splitComponents(graph)) {
    const Rotations own = component.gather(rotations);
    verdicts.emplace_back(component.graph, detail::costAndGradientAt(component.graph, own).cost);
    try {
      detail::Workspace workspace(component.graph, limits, interrupt);
      detail::certifyOrFindDoubt(workspace, own, verdicts.back());
    } catch (const Cancelled&) {
      verdicts.back().setDoubt(Doubt::Interrupted);
    }
  }
  return detail::Verdict::combine(verdicts);
}

std::string_view nameOf(Status status) {
  constexpr std::array kNames{"certified", "duality_gap", "not_certified"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view nameOf(Proof proof) {
  constexpr std::array kNames{"zero_cost",   "alpha_max", "cycle_bound",
                              "alpha_sharp", "edge_test", "cholesky"};
  return kNames.at(static_cast<std::size_t>(proof));
}

std::string_view nameOf(Doubt doubt) {
  constexpr std::array kNames{"not_stationary", "negative_eigenvalue", "proof_too_large", "rounding",
                              "interrupted"};
  return kNames.at(static_cast<std::size_t>(doubt));
}

}  // namespace rotascope
