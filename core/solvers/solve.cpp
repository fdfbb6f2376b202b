#include "rotascope/solvers/solve.h"

#include <algorithm>
#include <array>

#include "rotascope/solvers/detail/graph_solve.h"

namespace rotascope {
namespace {

struct SolverRow {
  SolverInfo info;
  void (&run)(detail::Run&);
};

const std::array kSolverTable{
    SolverRow{{"auto", "Automatic",
               "Sparse descent and the cheapest proof; climbs to a higher rank to leave a local minimum."},
              detail::solveAuto},
    SolverRow{
        {"bcd", "Block coordinate descent",
         "The paper's Algorithm 1 on the full matrix Y. Global, but slow beyond a few hundred cameras."},
        detail::solveByBlocks},
    SolverRow{{"lm", "Levenberg–Marquardt", "The paper's local baseline. It may end in a local minimum."},
              detail::solveLevenbergMarquardt},
};

}  // namespace

std::span<const SolverInfo> solvers() {
  static const auto infos = [] {
    std::array<SolverInfo, kSolverTable.size()> result;
    std::ranges::transform(kSolverTable, result.begin(), &SolverRow::info);
    return result;
  }();
  return infos;
}

Solution solve(const CameraGraph& graph, const SolveOptions& options, const Observer& observer,
               const std::stop_token& stop) {
  const auto row =
      std::ranges::find(kSolverTable, options.solver, [](const SolverRow& r) { return r.info.name; });
  if (row == kSolverTable.end()) throw std::invalid_argument("there is no solver named " + options.solver);
  if (options.time_limit_seconds && !std::isgreaterequal(*options.time_limit_seconds, 0)) {
    throw std::invalid_argument("the time limit must not be negative");
  }
  if (options.robust && !(options.robust->scale_rad >= 1e-9 && std::isfinite(options.robust->scale_rad))) {
    throw std::invalid_argument("the robust scale must be a positive angle");
  }
  return detail::GraphSolve(graph, options, observer, stop).runWith(row->run);
}

std::string_view nameOf(Ending ending) {
  constexpr std::array kNames{"converged", "iteration_limit", "time_limit", "stopped"};
  return kNames.at(static_cast<std::size_t>(ending));
}

}  // namespace rotascope
