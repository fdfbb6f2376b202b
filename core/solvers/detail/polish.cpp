// Descents from rounded points of the relaxation, and the verdict once it is solved.
// See docs/theory.md, "The staircase".
#include "rotascope/solvers/detail/polish.h"
#include "rotascope/duality/proofs.h"

#include <algorithm>

namespace rotascope::detail {
namespace {

bool isReached(const Run& run, double value) {
  return run.verdict.cost() - value <= run.verdict.tolerance() / 2;
}

}  // namespace

void polishAndKeepIfBetter(Run& run, Rotations rounded) {
  RotationPoint point(run.workspace.graph(), std::move(rounded));
  // Most roundings lead to a minimum that is no better than the best, which a rough descent is enough to see.
  // It is given up once a leg saves less than this share of what it still lies above the best.
  constexpr DescentGoal kLeg{.share_of_tolerance = 1e-2, .max_steps = 20};
  constexpr int kMaxLegs = 15;
  constexpr double kPromisingShare = 0.25;
  for (int leg = 0; leg < kMaxLegs; ++leg) {
    const double before = point.cost;
    if (descend(run.workspace, point, kLeg) ||
        before - point.cost < kPromisingShare * (point.cost - run.verdict.cost()))
      break;
  }
  if (point.cost > run.verdict.cost() - run.verdict.tolerance() / 10) return;
  run.keep(point);
  descend(run.workspace, point, {});
  run.advanceTo(point, Phase::Polish);
  tryProofs(run.workspace, point.rotations, point, run.verdict);
}

void searchRoundings(Run& run, const PrincipalFrames& solution, double value) {
  // Random projections to three dimensions round to other basins than the principal one does.
  // Each costs a descent, so a large graph gets fewer.
  constexpr std::size_t kSmallGraphEdges = 5000;
  constexpr int kSmallGraphRoundings = 40;
  constexpr int kLargeGraphRoundings = 8;
  const int attempts =
      run.workspace.graph().edgeCount() < kSmallGraphEdges ? kSmallGraphRoundings : kLargeGraphRoundings;
  if (!run.verdict.certified()) polishAndKeepIfBetter(run, roundToRotations(solution.columns));
  for (int attempt = 0; attempt < attempts && !run.verdict.certified() && !isReached(run, value); ++attempt) {
    Vectors projection(solution.columns.count(), 3);
    for (std::size_t r = 0; r < projection.rows(); ++r) {
      std::generate_n(projection[r], 3, [&] { return run.random.normal(); });
    }
    if (attempt % 2 == 0) projection = orthonormalized(projection);
    polishAndKeepIfBetter(run, roundToRotations(combination(solution.columns, projection)));
  }
}

void concludeRelaxation(Run& run, const PrincipalFrames& solution, double value) {
  const double tolerance = run.verdict.tolerance();
  const double gap = run.verdict.cost() - value;
  if (isReached(run, value)) {
    run.verdict.setDoubt(Doubt::Rounding);
  } else if (value - run.verdict.lowerBound() <= std::max(tolerance, kRelaxationSlack * gap)) {
    run.verdict.setDualityGap(solution.rank());
  } else {
    run.verdict.setDoubt(Doubt::NegativeEigenvalue);
  }
}

}  // namespace rotascope::detail
