// What every solver is given, and how it reports its steps.
// See docs/theory.md, "The solvers".
#pragma once

#include <functional>

#include "rotascope/descent/descent.h"
#include "rotascope/duality/dual_matrix.h"
#include "rotascope/solvers/quadratic_run.h"
#include "rotascope/solvers/solve.h"

namespace rotascope::detail {

/// What a solver of rotations is given for one component, and where it leaves its results.
class Run final : public QuadraticRun {
 public:
  using QuadraticRun::QuadraticRun;

  int frameRows() const override { return 3; }
  std::unique_ptr<DualForm> dualAt(const Frames& frames) const override {
    return std::make_unique<DualMatrix>(workspace, frames);
  }
  void polishAndKeepIfBetter(Rotations rounded) override;

  /// Takes the point as the best so far.
  void keep(const RotationPoint& point);
  /// keep() and report.
  void advanceTo(const RotationPoint& point, Phase phase);

  Start start = Start::Default;
  /// For a solver to call before work that may take long, so that the cause is known before it ends.
  std::function<void()> check_data_now;
};

/// The local descent alone.
void descendOnly(Run& run);

struct Solver {
  SolverInfo info;
  void (&run)(Run&);
};

}  // namespace rotascope::detail
