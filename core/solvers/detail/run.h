// What every solver is given, and how it reports its steps.
// See docs/theory.md, "The solvers".
#pragma once

#include <functional>

#include "rotascope/descent/descent.h"
#include "rotascope/duality/dual_matrix.h"
#include "rotascope/geometry/random.h"
#include "rotascope/solvers/solve.h"

namespace rotascope::detail {

/// One component's state after a step. The functions are called only if an observer asks.
struct Step {
  Phase phase = Phase::Descent;
  int rank = 3;
  double objective = 0;
  std::function<Rotations()> rotations;
  std::function<DualMatrix()> dual;
  std::function<std::vector<double>(int count)> gram_eigenvalues;
};

/// What a solver is given for one component, and where it leaves its results. Cancellation throws, so a
/// solver stores its best rotations and bound here at every step, and the caller returns them.
struct Run {
  Workspace& workspace;
  const SolveOptions& options;
  Random& random;
  std::function<void(const Step&)> report;
  /// For a solver to call before work that may take long, so that the cause is known before it ends.
  std::function<void()> check_data_now;
  /// The best so far, at first the start. The verdict is about these.
  Rotations& rotations;
  Verdict& verdict;
  bool out_of_iterations = false;
  int staircase_rank = 3;

  /// Takes the point as the best so far.
  void keep(const RotationPoint& point);
  void reportRotations(Phase phase, const Rotations& at, double cost);
  /// keep() and report.
  void advanceTo(const RotationPoint& point, Phase phase);
};

struct Solver {
  SolverInfo info;
  void (&run)(Run&);
};

}  // namespace rotascope::detail
