// The solver of whole poses on one component.
// See docs/poses.md, "The method".
#pragma once

#include "rotascope/poses/pose_problem.h"
#include "rotascope/solvers/quadratic_run.h"

namespace rotascope::detail {

class PoseRun final : public QuadraticRun {
 public:
  /// `positions` go with the best rotations.
  PoseRun(PoseProblem& problem, Random& draws, std::function<void(const Step&)> reporter, Rotations& best,
          Positions& positions, Verdict& on_best)
      : QuadraticRun(problem.workspace(), draws, std::move(reporter), best, on_best),
        problem_(problem),
        positions_(positions) {}

  int frameRows() const override { return problem_.poses().planar ? 2 : 3; }
  std::unique_ptr<DualForm> dualAt(const Frames& frames) const override;
  void polishAndKeepIfBetter(Rotations rounded) override;

  /// Descends to a minimum and tries the proof. Returns false if the minimum may be a local one.
  bool descendAndProve();

 private:
  void advanceTo(const PosePoint& point, Phase phase);
  bool descendAndProve(PosePoint& point, Phase phase);

  PoseProblem& problem_;
  Positions& positions_;
};

/// Throws SolverRefusal if not even the positions can be solved for. Throws Cancelled.
void requireFactors(PoseProblem& problem, bool for_chi2);

}  // namespace rotascope::detail
