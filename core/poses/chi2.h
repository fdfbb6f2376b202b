// The χ² of g2o, as a cost to descend.
// See docs/poses.md, "Refining to χ²".
#pragma once

#include "rotascope/poses/pose_problem.h"

namespace rotascope::detail {

/// Negative eigenvalues of an information matrix count as zero here, since χ² has no minimum otherwise.
class Chi2Cost final : public PoseCost {
 public:
  /// Needs workspace().canFactor(3).
  explicit Chi2Cost(PoseProblem& problem);

  PoseProblem& problem() override { return problem_; }
  PosePoint at(Rotations rotations, Positions near) override;
  EdgeStiffness stiffnessOf(EdgeIndex e, const Rotations& rotations) const override;

 private:
  PoseProblem& problem_;
  std::vector<Information> semidefinite_;
  Cholesky<3> factor_;
};

}  // namespace rotascope::detail
