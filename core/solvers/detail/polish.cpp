// Descents from rounded points of the relaxation, and the verdict once it is solved.
// See docs/theory.md, "The staircase".
#include "rotascope/solvers/detail/polish.h"

#include <algorithm>

namespace rotascope::detail {
namespace {

bool isReached(const QuadraticRun& run, double value) {
  return run.verdict.cost() - value <= run.verdict.tolerance() / 2;
}

}  // namespace

void searchRoundings(QuadraticRun& run, const PrincipalFrames& solution, double value) {
  // Random projections to the rank of a solution round to other basins than the principal one does.
  // Each costs a descent, so a large graph gets fewer.
  constexpr std::size_t kSmallGraphEdges = 5000;
  constexpr int kSmallGraphRoundings = 40;
  constexpr int kLargeGraphRoundings = 8;
  const int attempts =
      run.workspace.graph().edgeCount() < kSmallGraphEdges ? kSmallGraphRoundings : kLargeGraphRoundings;
  if (!run.verdict.certified())
    run.polishAndKeepIfBetter(roundToRotations(solution.columns, run.frameRows()));
  for (int attempt = 0; attempt < attempts && !run.verdict.certified() && !isReached(run, value); ++attempt) {
    Vectors projection(solution.columns.count(), run.frameRows());
    for (std::size_t r = 0; r < projection.rows(); ++r) {
      std::generate_n(projection[r], run.frameRows(), [&] { return run.random.normal(); });
    }
    if (attempt % 2 == 0) projection = orthonormalized(projection);
    run.polishAndKeepIfBetter(roundToRotations(combination(solution.columns, projection), run.frameRows()));
  }
}

void concludeRelaxation(QuadraticRun& run, const PrincipalFrames& solution, double value) {
  const double tolerance = run.verdict.tolerance();
  const double gap = run.verdict.cost() - value;
  if (isReached(run, value)) {
    run.verdict.setDoubt(Doubt::Rounding);
  } else if (value - run.verdict.lowerBound() <= std::max(tolerance, kRelaxationSlack * gap)) {
    run.verdict.setDualityGap(solution.rank() + 3 - run.frameRows());
  } else {
    run.verdict.setDoubt(Doubt::NegativeEigenvalue);
  }
}

}  // namespace rotascope::detail
