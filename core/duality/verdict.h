// Collects proven bounds for one component, and decides whether they certify its rotations.
// See docs/theory.md, "The certificate".
#pragma once

#include "rotascope/duality/certificate.h"
#include "rotascope/duality/cost_and_gradient.h"

namespace rotascope::detail {

/// The rule of certification: how far a proven lower bound may lie below the cost.
inline double toleranceFor(double cost, const CameraGraph& graph) {
  return 1e-6 * cost + 1e-11 * graph.totalWeight();
}

/// What is known about one component. The only place that decides whether a result is certified.
class Verdict {
 public:
  Verdict(CameraGraph graph, double cost) : graph_(std::move(graph)), cost_(cost) {}

  double cost() const { return cost_; }
  double tolerance() const { return toleranceFor(cost_, graph_); }
  double lowerBound() const { return lower_bound_; }
  bool certified() const { return cost_ - lower_bound_ <= tolerance(); }

  /// The verdict is about other rotations from now on. The bounds still stand.
  void setCost(double cost) { cost_ = cost; }
  void addProvenBound(double bound, Proof proof);
  /// These count only while the result is not certified.
  void setDoubt(Doubt doubt) { doubt_ = doubt; }
  void setEstimatedBound(double bound) { estimated_bound_ = bound; }
  void setDualityGap(int relaxation_rank) { relaxation_rank_ = relaxation_rank; }

  /// The certificate of the whole graph.
  static Certificate combine(std::span<const Verdict> components);

 private:
  CameraGraph graph_;
  double cost_;
  double lower_bound_ = 0;
  Proof proof_ = Proof::ZeroCost;
  Doubt doubt_ = Doubt::Interrupted;
  std::optional<double> estimated_bound_;
  std::optional<int> relaxation_rank_;
};

/// Tries each proof once, cheapest first, and returns whether one certified the rotations.
bool tryProofs(Workspace& workspace, std::span<const Rotation> rotations, const CostAndGradient& evaluation,
               Verdict& verdict);

/// tryProofs(), and after a failure the best lower bound that these rotations give and the reason for doubt.
void certifyOrFindDoubt(Workspace& workspace, std::span<const Rotation> rotations, Verdict& verdict);

/// Of unit length. Throws std::invalid_argument unless there is one finite rotation for each camera.
Rotations checkedRotations(const CameraGraph& graph, std::span<const Rotation> rotations);

}  // namespace rotascope::detail
