// The L-BFGS direction.
// See docs/theory.md, "The solvers".
#pragma once

#include <deque>

#include "rotascope/linalg/vectors.h"

namespace rotascope::detail {

/// Limited-memory BFGS on top of a preconditioner, at one application of the preconditioner for each step.
class QuasiNewton {
 public:
  /// The step to take from a point with this gradient, given also as the preconditioner maps it.
  Vectors direction(const Vectors& gradient, const Vectors& preconditioned);

  /// The step that was taken after the last direction().
  void remember(Vectors step) { last_step_ = std::move(step); }

  /// Drops what was learnt, as after a step so long that the old curvature no longer applies.
  void forget();

  bool hasMemory() const { return !pairs_.empty(); }

 private:
  struct Pair {
    Vectors step;
    Vectors change;
    Vectors preconditioned_change;
    double curvature = 0;
  };

  void learn(const Vectors& gradient, const Vectors& preconditioned);

  std::deque<Pair> pairs_;
  double scale_ = 1;
  Vectors last_step_;
  Vectors last_gradient_;
  Vectors last_preconditioned_;
};

}  // namespace rotascope::detail
