// Stores a solver's best rotations and reports its steps.
// See docs/theory.md, "The solvers".
#include "rotascope/solvers/detail/run.h"

#include "rotascope/duality/proofs.h"

namespace rotascope::detail {

void Run::keep(const RotationPoint& point) {
  rotations = point.rotations;
  verdict.setCost(point.cost);
}

void Run::polishAndKeepIfBetter(Rotations rounded) {
  RotationPoint point(workspace.graph(), std::move(rounded));
  // Most roundings lead to a minimum that is no better than the best, which a rough descent is enough to see.
  // It is given up once a leg saves less than this share of what it still lies above the best.
  constexpr DescentGoal kLeg{.share_of_tolerance = 1e-2, .max_steps = 20};
  constexpr int kMaxLegs = 15;
  constexpr double kPromisingShare = 0.25;
  for (int leg = 0; leg < kMaxLegs; ++leg) {
    const double before = point.cost;
    if (descend(workspace, point, kLeg) ||
        before - point.cost < kPromisingShare * (point.cost - verdict.cost()))
      break;
  }
  if (point.cost > verdict.cost() - verdict.tolerance() / 10) return;
  keep(point);
  descend(workspace, point, {});
  advanceTo(point, Phase::Polish);
  tryProofs(workspace, point.rotations, point, verdict);
}

void descendOnly(Run& run) {
  RotationPoint point(run.workspace.graph(), run.rotations);
  descend(run.workspace, point, {.share_of_tolerance = 1},
          [&](const RotationPoint& reached) { run.keep(reached); });
}

void Run::advanceTo(const RotationPoint& point, Phase phase) {
  keep(point);
  reportRotations(phase, point.rotations, point.cost);
}

}  // namespace rotascope::detail
