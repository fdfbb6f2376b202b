// A solver's run on one component of any quadratic problem over frames: what the staircase is given.
// See docs/theory.md, "The staircase".
#pragma once

#include <functional>
#include <memory>

#include "rotascope/duality/dual_form.h"
#include "rotascope/duality/verdict.h"
#include "rotascope/geometry/random.h"
#include "rotascope/solvers/iterate.h"

namespace rotascope::detail {

/// One component's state after a step. The functions are called only if an observer asks.
struct Step {
  Phase phase = Phase::Descent;
  /// 3 on rotations, planar ones too, and one more for each further column.
  int rank = 3;
  double objective = 0;
  std::function<Rotations()> rotations;
  /// With the multipliers of this step.
  std::function<std::unique_ptr<DualForm>()> dual;
  std::function<std::vector<double>(int count)> gram_eigenvalues;
};

/// Cancellation throws, so a solver stores its best rotations and bound here at every step, and the caller
/// returns them.
class QuadraticRun {
 public:
  QuadraticRun(Workspace& on, Random& draws, std::function<void(const Step&)> reporter, Rotations& best,
               Verdict& on_best)
      : workspace(on), random(draws), report(std::move(reporter)), rotations(best), verdict(on_best) {}
  QuadraticRun(const QuadraticRun&) = delete;
  QuadraticRun& operator=(const QuadraticRun&) = delete;
  virtual ~QuadraticRun() = default;

  /// See DualForm.
  virtual int frameRows() const = 0;
  virtual std::unique_ptr<DualForm> dualAt(const Frames& frames) const = 0;
  /// Descends from rounded rotations. If they end better than the run's, they replace them and the proofs are
  /// tried on them.
  virtual void polishAndKeepIfBetter(Rotations rounded) = 0;

  void reportRotations(Phase phase, const Rotations& at, double cost) const {
    report({.phase = phase,
            .objective = cost,
            .rotations = [&] { return at; },
            .dual = [&] { return dualAt(framesOf(at, frameRows())); },
            .gram_eigenvalues =
                [&](int) { return std::vector<double>(frameRows(), static_cast<double>(at.size())); }});
  }

  Workspace& workspace;
  Random& random;
  std::function<void(const Step&)> report;
  /// The best so far, at first the start. The verdict is about these.
  Rotations& rotations;
  Verdict& verdict;
  bool out_of_iterations = false;
  int staircase_rank = 3;
};

}  // namespace rotascope::detail
