#include "rotascope/solvers/detail/pose_run.h"

#include "rotascope/poses/pose_descent.h"
#include "rotascope/poses/pose_dual.h"
#include "rotascope/solvers/solve.h"

namespace rotascope::detail {

void requireFactors(PoseProblem& problem, bool for_chi2) {
  if (problem.workspace().canFactor(for_chi2 ? 3 : 1)) return;
  throw SolverRefusal(
      "this graph is too large and too densely connected to solve for whole poses: solve its rotations "
      "alone");
}

std::unique_ptr<DualForm> PoseRun::dualAt(const Frames& frames) const {
  auto dual = std::make_unique<PoseDual>(problem_);
  dual->fitTo(frames);
  return dual;
}

void PoseRun::advanceTo(const PosePoint& point, Phase phase) {
  rotations = point.rotations;
  positions_ = point.positions;
  verdict.setCost(point.cost);
  reportRotations(phase, rotations, point.cost);
}

bool PoseRun::descendAndProve() {
  PosePoint point = problem_.at(rotations, positions_);
  advanceTo(point, Phase::Start);
  return descendAndProve(point, Phase::Descent);
}

bool PoseRun::descendAndProve(PosePoint& point, Phase phase) {
  // The proof loses more than a step would save. Where that is too much, the descent goes on as far as it
  // can.
  for (const double share_of_tolerance : {1e-4, 1e-10}) {
    const double before = point.cost;
    out_of_iterations = !descendPoses(problem_, point, {.share_of_tolerance = share_of_tolerance},
                                      [&](const PosePoint& reached) { advanceTo(reached, phase); });
    if (verdict.certified()) return true;
    if (share_of_tolerance < 1e-4 && point.cost == before) break;
    if (!workspace.canFactor(4)) {
      verdict.setDoubt(Doubt::ProofTooLarge);
      return true;
    }
    const std::optional<Doubt> doubt = PoseDual(problem_).proveAt(point, verdict);
    if (doubt == Doubt::NegativeEigenvalue) return false;
    if (verdict.certified()) return true;
    if (doubt) break;
  }
  // No way down is in sight, and the staircase would meet the same rounding errors. A shift still gives some
  // bound.
  const std::unique_ptr<DualForm> dual = dualAt(framesOf(point.rotations, frameRows()));
  const double shift = dual->tolerableShift();
  if (shift * static_cast<double>(dual->rowCount()) < point.cost && dual->factorShifted(shift))
    verdict.addProvenBound(dual->provenBound(), Proof::Cholesky);
  verdict.setDoubt(out_of_iterations ? Doubt::NotStationary : Doubt::Rounding);
  return true;
}

void PoseRun::polishAndKeepIfBetter(Rotations rounded) {
  PosePoint point = problem_.fitted(std::move(rounded));
  descendPoses(problem_, point, {.share_of_tolerance = 1e-2, .max_steps = 100});
  if (point.cost > verdict.cost() - verdict.tolerance() / 10) return;
  advanceTo(point, Phase::Polish);
  descendAndProve(point, Phase::Polish);
}

}  // namespace rotascope::detail
