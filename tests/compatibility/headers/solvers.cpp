#include <rotascope/solvers/iterate.h>
#include <rotascope/solvers/solve.h>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {
namespace {

using namespace rotascope;

void checkIterate() {
  static_assert(
      countFromZero(Phase::Start, Phase::Descent, Phase::Relaxation, Phase::Polish, Phase::Reweighting));
  static_assert(std::is_same_v<Observer, std::function<void(const Iterate&)>>);
  method<int() const>(&Iterate::index);
  method<Phase() const>(&Iterate::phase);
  method<int() const>(&Iterate::component);
  method<int() const>(&Iterate::rank);
  method<double() const>(&Iterate::objective);
  method<Rotations() const>(&Iterate::rotations);
  method<Spectrum(int) const>(&Iterate::spectrum);
  method<std::vector<double>(int) const>(&Iterate::gramEigenvalues);
  std::vector<Phase> phases;
  solve(triangle(), {}, [&](const Iterate& step) { phases.push_back(step.phase()); });
  check(phases.at(0) == Phase::Start);
}

/// An edge is rejected beyond three times the scale that the caller gives.
void checkRobustScale() {
  std::vector<Edge> edges;
  for (CameraIndex j = 0; j < 8; ++j) {
    for (CameraIndex i = 0; i < j; ++i) edges.push_back({i, j, turnAboutZ(edges.size() == 5 ? 40 : 0)});
  }
  const auto rejected = [&](double scale_deg) {
    const Solution solution = solve({8, edges}, {.robust = RobustOptions{toRadians(scale_deg)}});
    return solution.robust ? solution.robust->rejected_edges : std::vector<EdgeIndex>{0};
  };
  check(rejected(10) == std::vector<EdgeIndex>{5});
  check(rejected(20).empty());
}

}  // namespace

void checkSolvers() {
  static_assert(countFromZero(Start::Default, Start::Chordal, Start::Tree, Start::Random, Start::Given));
  static_assert(countFromZero(Ending::Converged, Ending::IterationLimit, Ending::TimeLimit, Ending::Stopped));
  checkNames<Start>(nameOf, {"default", "chordal", "tree", "random", "file"});
  checkNames<Ending>(nameOf, {"converged", "iteration_limit", "time_limit", "stopped"});

  // Which scale holds where the caller gives none is the method's choice.
  aggregate(member<double>(&RobustOptions::scale_rad));
  aggregate(member<std::string>(&SolveOptions::solver, "auto"),
            member<Start>(&SolveOptions::start, Start::Default),
            member<Rotations>(&SolveOptions::start_rotations), member<std::uint64_t>(&SolveOptions::seed, 1),
            member<std::optional<RobustOptions>>(&SolveOptions::robust),
            member<std::optional<double>>(&SolveOptions::time_limit_seconds),
            member<FactorLimits>(&SolveOptions::limits));
  aggregate(member<CameraGraph>(&RobustResult::weighted_graph),
            member<std::vector<EdgeIndex>>(&RobustResult::rejected_edges));
  aggregate(member<Rotations>(&Solution::world_from_camera), member<Certificate>(&Solution::certificate),
            member<Ending>(&Solution::ending, Ending::Converged), member<int>(&Solution::iterations, 0),
            member<int>(&Solution::staircase_rank, 3), member<double>(&Solution::seconds, 0),
            member<std::optional<RobustResult>>(&Solution::robust));
  method<const CameraGraph&(const CameraGraph&) const>(&Solution::solvedGraph);
  static_assert(std::is_convertible_v<SolverRefusal*, std::runtime_error*>);
  static_assert(std::is_constructible_v<SolverRefusal, std::string>);

  aggregate(member<std::string_view>(&SolverInfo::name), member<std::string_view>(&SolverInfo::title),
            member<std::string_view>(&SolverInfo::description));
  function<std::span<const SolverInfo>()>(solvers);
  function<const SolverInfo&(std::string_view)>(solverNamed);
  check(solvers().front().name == "auto");
  checkThrows<std::invalid_argument>([] { solverNamed("no such solver"); });

  function<Solution(const CameraGraph&, const SolveOptions&, const Observer&, const std::stop_token&)>(solve);
  check(solve(triangle()).certificate.status == Status::Certified);
  for (const char* solver : {"auto", "bcd", "lm"}) {
    check(near(solve(triangle(), {solver}, {}, {}).certificate.cost, kTriangleCost));
  }
  check(solve(triangle(), {.robust = RobustOptions()}).robust.has_value());
  checkIterate();
  checkRobustScale();
}

}  // namespace release_1_0
