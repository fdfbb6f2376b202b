// Collects proven bounds for one component, and decides whether they certify its rotations.
// See docs/theory.md, "The certificate".
#pragma once

#include "rotascope/duality/certificate.h"
#include "rotascope/duality/tolerance.h"

namespace rotascope::detail {

/// What is known about one component. The only place that decides whether a result is certified.
class Verdict {
 public:
  Verdict(const CostScale& scale, double cost) : scale_(scale), cost_(cost) {}
  /// On rotations.
  Verdict(Workspace& workspace, double cost) : Verdict(costScaleOf(workspace), cost) {}

  const CostScale& scale() const { return scale_; }
  double cost() const { return cost_; }
  double tolerance() const { return toleranceFor(cost_, scale_); }
  double lowerBound() const { return lower_bound_; }
  bool certified() const;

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
  CostScale scale_;
  double cost_;
  double lower_bound_ = 0;
  Proof proof_ = Proof::ZeroCost;
  Doubt doubt_ = Doubt::Interrupted;
  std::optional<double> estimated_bound_;
  std::optional<int> relaxation_rank_;
};

/// Of unit length. Throws std::invalid_argument unless there is one finite rotation for each camera.
Rotations checkedRotations(const CameraGraph& graph, std::span<const Rotation> rotations);

}  // namespace rotascope::detail
