// Runs a solver on each component and combines the results.
// See docs/theory.md, "The problem".
#pragma once

#include <memory>

#include "rotascope/consistency/data_check.h"
#include "rotascope/graph/components.h"
#include "rotascope/solvers/detail/progress.h"
#include "rotascope/solvers/detail/run.h"

namespace rotascope::detail {

/// One call of solve(): runs a solver on each component, shows their steps to the observer as steps on the
/// whole graph, and puts the results together.
class GraphSolve {
 public:
  GraphSolve(const CameraGraph& graph, const SolveOptions& options, const Observer& observer,
             const std::stop_token& stop);

  Solution runWith(void (&solver)(Run&));

 private:
  /// One component's results. Its rotations and verdict are valid from the start.
  struct Part {
    Component component;
    /// Released once the component is solved.
    std::unique_ptr<Workspace> workspace;
    Rotation first_start;
    Rotations rotations;
    /// Where the workspace does without the false edges, the component's edges that it holds. Otherwise
    /// empty.
    EdgeMask kept;
    bool checked = false;
  };

  void start(Component component, const Rotations& whole_start);
  void solvePart(std::size_t index, void (&solver)(Run&));
  /// Finds the false edges, and moves the part to where the others agree.
  Cleaning clean(std::size_t index);
  EdgeMask trustedEdges(const Part& part) const;
  void checkData(std::size_t index);
  void finishPart(std::size_t index);
  Rotations wholeRotations() const;
  RobustResult robustResult() const;

  Interrupt interrupt_;
  const CameraGraph& graph_;
  const SolveOptions& options_;
  Progress progress_;
  Random random_;
  DataCheck check_;
  Solution solution_;
  ComponentFactors factors_;
  std::vector<Part> parts_;
  std::vector<Verdict> verdicts_;
  bool check_failed_ = false;
  double robust_scale_rad_ = 0;
};

}  // namespace rotascope::detail
