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
  /// With a good preconditioner more pairs save few steps, and each costs four passes over the vectors.
  static constexpr std::size_t kPairsKept = 6;

  /// A step s, and the change y of the gradient g over it. With H the preconditioner, only s and H y are
  /// stored: every inner product that the recursion needs follows from theirs with the gradients.
  struct Pair {
    Vectors step;
    Vectors preconditioned_change;
    /// s · g and H y · g, at the last gradient.
    double step_slope = 0;
    double change_slope = 0;
    /// s · y and H y · y, for the y of this pair and then of each later one.
    std::vector<double> curvatures;
    std::vector<double> energies;
  };

  void learn(const Vectors& gradient, const Vectors& preconditioned);

  std::deque<Pair> pairs_;
  Vectors last_step_;
  Vectors last_gradient_;
  Vectors last_preconditioned_;
};

}  // namespace rotascope::detail
