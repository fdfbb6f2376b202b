// Shows the steps on each component to the observer, as steps on the whole graph.
// See docs/theory.md, "The solvers".
#pragma once

#include "rotascope/solvers/quadratic_run.h"
#include "rotascope/solvers/solve.h"

namespace rotascope::detail {

class Progress {
 public:
  /// Given the rotations of one component, those of the whole graph.
  using Completion = std::function<Rotations(std::size_t component, const Rotations& own)>;

  Progress(const Observer& observer, Interrupt& interrupt, Completion whole)
      : observer_(observer), interrupt_(interrupt), whole_(std::move(whole)) {}

  /// Of a component at its start.
  void add(const Verdict& verdict) { other_cost_ += verdict.cost(); }
  void begin(const Verdict& verdict);
  /// Throws Cancelled.
  void report(const Step& step);
  void end(const Verdict& verdict);

  /// The start is not a step.
  int iterations() const { return std::max(reported_ - 1, 0); }
  /// After Cancelled.
  Ending endingOfInterrupt() const {
    return interrupt_.requested() && !interrupt_.stopped() ? Ending::TimeLimit : Ending::Stopped;
  }

 private:
  class View;

  const Observer& observer_;
  Interrupt& interrupt_;
  Completion whole_;
  std::size_t component_ = 0;
  bool started_ = false;
  int reported_ = 0;
  /// Over the components that are not being solved.
  double other_cost_ = 0;
  double other_bound_ = 0;
};

}  // namespace rotascope::detail
