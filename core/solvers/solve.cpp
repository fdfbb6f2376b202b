// Checks the options and picks the solver from the table.
// See docs/theory.md, "The solvers".
#include "rotascope/solvers/solve.h"

#include <array>

#include "rotascope/solvers/detail/graph_solve.h"
#include "rotascope/solvers/detail/pose_solve.h"
#include "rotascope/support/names.h"
#include "rotascope/support/stopwatch.h"

// The table of solvers, the default first. A solver is one file here that defines a function which returns
// its Solver, and one line below.
#define ROTASCOPE_SOLVERS(ENTRY) \
  ENTRY(autoSolver)              \
  ENTRY(bcdSolver)               \
  ENTRY(lmSolver)

namespace rotascope {
namespace detail {

#define ROTASCOPE_DECLARE(solver) Solver solver();
ROTASCOPE_SOLVERS(ROTASCOPE_DECLARE)

}  // namespace detail

std::span<const SolverInfo> solvers() {
#define ROTASCOPE_INFO(solver) detail::solver().info,
  static const std::array infos{ROTASCOPE_SOLVERS(ROTASCOPE_INFO)};
  return infos;
}

const SolverInfo& solverNamed(std::string_view name) {
  for (const SolverInfo& info : solvers()) {
    if (info.name == name) return info;
  }
  throw std::invalid_argument("there is no solver \"" + std::string(name) + "\"; the solvers are " +
                              namesText(solvers()));
}

namespace {

/// Also checks the other options.
detail::Solver chosenSolver(const SolveOptions& options) {
#define ROTASCOPE_CALL(solver) detail::solver(),
  const std::array table{ROTASCOPE_SOLVERS(ROTASCOPE_CALL)};
  const detail::Solver& solver = table[&solverNamed(options.solver) - solvers().data()];
  if (options.time_limit_seconds && !std::isgreaterequal(*options.time_limit_seconds, 0)) {
    throw std::invalid_argument("the time limit must not be negative");
  }
  if (options.robust && !(options.robust->scale_rad >= 1e-9 && std::isfinite(options.robust->scale_rad))) {
    throw std::invalid_argument("the robust scale must be a positive angle");
  }
  return solver;
}

}  // namespace

Solution solve(const CameraGraph& graph, const SolveOptions& options, const Observer& observer,
               const std::stop_token& stop) {
  const detail::Solver solver = chosenSolver(options);
  return detail::GraphSolve(graph, options, observer, stop).runWith(solver.run);
}

Solution solvePoses(const PoseGraph& poses, const SolveOptions& options, const Observer& observer,
                    const std::stop_token& stop) {
  const Stopwatch watch;
  const detail::Solver solver = chosenSolver(options);
  checkPoseGraph(poses);
  const double checking_seconds = watch.seconds();
  // A start needs no proof, and the poses have a staircase of their own.
  const bool is_default = solver.info.name == solvers()[0].name;
  Solution start = detail::GraphSolve(rotationGraphOf(poses), options, {}, stop)
                       .runWith(is_default ? detail::descendOnly : solver.run);
  start.seconds += checking_seconds;
  return detail::PoseSolve(poses, std::move(start), options, observer, stop).run();
}

std::string_view nameOf(Start start) {
  switch (start) {
    case Start::Default:
      return "default";
    case Start::Chordal:
      return "chordal";
    case Start::Tree:
      return "tree";
    case Start::Random:
      return "random";
    case Start::Given:
      return "file";
  }
  return {};
}

std::string_view nameOf(Ending ending) {
  switch (ending) {
    case Ending::Converged:
      return "converged";
    case Ending::IterationLimit:
      return "iteration_limit";
    case Ending::TimeLimit:
      return "time_limit";
    case Ending::Stopped:
      return "stopped";
  }
  return {};
}

}  // namespace rotascope
