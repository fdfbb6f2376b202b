// Goes on from rotations to whole poses, component by component.
// See docs/poses.md, "The method".
#pragma once

#include "rotascope/poses/pose_problem.h"
#include "rotascope/solvers/detail/progress.h"

namespace rotascope::detail {

class PoseSolve {
 public:
  /// `start` is the solution for the rotations alone.
  PoseSolve(const PoseGraph& poses, Solution start, const SolveOptions& options, const Observer& observer,
            const std::stop_token& stop);

  Solution run();

 private:
  /// One component's results, which are valid from the start.
  struct Part {
    Component component;
    std::unique_ptr<PoseProblem> problem;
    Rotations rotations;
    Positions positions;
  };

  bool isInterrupted() const {
    return solution_.ending == Ending::Stopped || solution_.ending == Ending::TimeLimit;
  }
  void solvePart(Part& part, Verdict& verdict);
  void refine();
  /// Into the solution, each with its first camera at the origin and turned as it was at the start.
  void collectParts();

  Solution solution_;
  Interrupt interrupt_;
  std::optional<PoseGraph> reweighted_;
  const PoseGraph& poses_;
  const SolveOptions& options_;
  Progress progress_;
  Random random_;
  std::vector<Part> parts_;
  std::vector<Verdict> verdicts_;
};

}  // namespace rotascope::detail
