// Starts and solves each component, and presents its steps to the observer.
// See docs/theory.md, "The problem".
#include "rotascope/solvers/detail/graph_solve.h"

#include <algorithm>
#include <limits>

#include "rotascope/descent/starts.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/solvers/detail/robust.h"

namespace rotascope::detail {

GraphSolve::GraphSolve(const CameraGraph& graph, const SolveOptions& options, const Observer& observer,
                       const std::stop_token& stop)
    : interrupt_(stop, options.time_limit_seconds.value_or(std::numeric_limits<double>::infinity())),
      graph_(graph),
      options_(options),
      progress_(observer, interrupt_,
                [this](std::size_t index, const Rotations& own) {
                  Rotations whole = wholeRotations();
                  parts_[index].component.scatter(own, whole);
                  return whole;
                }),
      random_(options.seed),
      check_(graph, options.evidence) {
  Rotations& whole = solution_.world_from_camera;
  if (options.start == Start::Given) {
    whole = checkedRotations(graph, options.start_rotations);
  } else {
    // A generator seeded alike must not hand the solver its own ground truth.
    random_ = Random(~Random(options.seed).bits());
    whole = options.start == Start::Random ? randomStart(graph.cameraCount(), random_)
                                           : Rotations(graph.cameraCount());
  }
  for (Component& component : splitComponents(graph)) start(std::move(component), whole);
}

void GraphSolve::start(Component component, const Rotations& whole_start) {
  auto workspace = std::make_unique<Workspace>(component.graph, options_.limits, interrupt_);
  Rotations rotations;
  if (options_.start == Start::Given || options_.start == Start::Random) {
    rotations = component.gather(whole_start);
  } else if (options_.start == Start::Chordal) {
    try {
      rotations = chordalStart(*workspace);
    } catch (const Cancelled&) {
      rotations = sweepStart(*workspace);
    }
  } else {
    rotations = options_.start == Start::Tree ? treeStart(*workspace) : sweepStart(*workspace);
  }
  verdicts_.emplace_back(*workspace, costAndGradientAt(component.graph, rotations).cost);
  progress_.add(verdicts_.back());
  const Rotation first = rotations[0];
  parts_.push_back({std::move(component), std::move(workspace), first, std::move(rotations)});
}

void GraphSolve::solvePart(std::size_t index, void (&solver)(Run&)) {
  Part& part = parts_[index];
  const auto report = [&](const Step& step) { progress_.report(step); };
  const auto check_now = [&] {
    if (part.checked) return;
    checkData(index);
    if (!part.checked || !options_.on_data_checked) return;
    const Interrupt::Pause pause(interrupt_);
    options_.on_data_checked(check_.result());
  };
  const auto new_run = [&] {
    auto made = std::make_unique<Run>(*part.workspace, random_, report, part.rotations, verdicts_[index]);
    made->start = options_.start;
    made->check_data_now = check_now;
    return made;
  };
  std::unique_ptr<Run> run = new_run();
  try {
    interrupt_.check();
    if (options_.robust) {
      run->reportRotations(Phase::Start, part.rotations, verdicts_[index].cost());
      const Cleaning cleaning = clean(index);
      run = new_run();
      run->reportRotations(Phase::Reweighting, part.rotations, verdicts_[index].cost());
      if (options_.robust->scale_from_data) {
        reweightHeavyTails(*run, cleaning, trustedEdges(part));
      } else {
        reweightAtFixedScale(*run, options_.robust->scale_rad, trustedEdges(part));
      }
    }
    solver(*run);
    if (run->out_of_iterations) solution_.ending = Ending::IterationLimit;
  } catch (const Cancelled&) {
    solution_.ending = progress_.endingOfInterrupt();
  }
  solution_.staircase_rank = std::max(solution_.staircase_rank, run->staircase_rank);
  if (!part.checked) checkData(index);
}

Cleaning GraphSolve::clean(std::size_t index) {
  Part& part = parts_[index];
  const bool given = options_.start == Start::Given;
  Cleaning cleaning = check_.clean(part.component, *part.workspace, given ? part.rotations : Rotations());
  part.checked = true;
  if (index == 0) robust_scale_rad_ = cleaning.scale_rad.value_or(cleaning.limit_rad / 3);
  // Leaving edges out lowers every cost, so a bound that is proven without them holds with them too. And
  // false loops between far places would fill the factors.
  if (options_.robust->scale_from_data && std::ranges::count(cleaning.kept, 0) > 0) {
    part.workspace = std::make_unique<Workspace>(subgraph(part.component.graph, cleaning.kept),
                                                 options_.limits, interrupt_);
    part.kept = cleaning.kept;
  }
  part.rotations = cleaning.rotations;
  verdicts_[index] = Verdict(*part.workspace, chordalCost(part.workspace->graph(), part.rotations));
  return cleaning;
}

EdgeMask GraphSolve::trustedEdges(const Part& part) const {
  std::vector<EdgeIndex> sorted = options_.evidence.trusted_edges;
  std::ranges::sort(sorted);
  EdgeMask trusted;
  for (std::size_t e = 0; e < part.component.edges.size(); ++e) {
    if (part.kept.empty() || part.kept[e])
      trusted.push_back(static_cast<char>(std::ranges::binary_search(sorted, part.component.edges[e])));
  }
  return trusted;
}

void GraphSolve::checkData(std::size_t index) {
  if (!options_.check_data || options_.robust || check_failed_) return;
  Part& part = parts_[index];
  const double before = interrupt_.workSeconds();
  // The verdict on the rotations is worth having without the one on the data.
  try {
    interrupt_.check();
    check_.check(part.component, *part.workspace,
                 verdicts_[index].certified() ? part.rotations : Rotations());
    part.checked = true;
  } catch (const Cancelled&) {
    check_failed_ = true;
  } catch (const std::bad_alloc&) {
    check_failed_ = true;
  }
  solution_.check_seconds += interrupt_.workSeconds() - before;
}

void GraphSolve::finishPart(std::size_t index) {
  Part& part = parts_[index];
  if (part.kept.empty()) {
    part.component.graph = part.workspace->graph();
  } else {
    std::vector<double> weights;
    const Edge* kept_edge = part.workspace->graph().edges().data();
    for (std::size_t e = 0; const Edge& edge : part.component.graph.edges()) {
      weights.push_back(part.kept[e++] ? kept_edge++->weight : rejectedWeight(edge.weight));
    }
    part.component.graph = part.component.graph.withWeights(weights);
    verdicts_[index].setCost(chordalCost(part.component.graph, part.rotations));
  }
  factors_.components.push_back(part.workspace->factors());
  part.workspace.reset();
  const Rotation gauge = part.first_start * part.rotations[0].inverse();
  for (Rotation& rotation : part.rotations) rotation = gauge * rotation;
  part.rotations[0] = part.first_start;
}

Rotations GraphSolve::wholeRotations() const {
  Rotations whole = solution_.world_from_camera;
  for (const Part& part : parts_) part.component.scatter(part.rotations, whole);
  return whole;
}

RobustResult GraphSolve::robustResult() const {
  const bool from_data = options_.robust->scale_from_data;
  RobustResult result{.scale_rad = from_data ? robust_scale_rad_ : options_.robust->scale_rad};
  std::vector<double> weights(graph_.edgeCount());
  for (const Part& part : parts_) {
    const std::span<const Edge> edges = part.component.graph.edges();
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const EdgeIndex index = part.component.edges[e];
      weights[index] = edges[e].weight;
      const bool rejected = from_data ? !part.kept.empty() && !part.kept[e]
                                      : isRejected(graph_.edges()[index].weight, edges[e].weight);
      if (rejected) result.rejected_edges.push_back(index);
    }
  }
  std::ranges::sort(result.rejected_edges);
  result.weighted_graph = graph_.withWeights(weights);
  return result;
}

Solution GraphSolve::runWith(void (&solver)(Run&)) {
  for (std::size_t index = 0; index < parts_.size(); ++index) {
    progress_.begin(verdicts_[index]);
    const bool interrupted = solution_.ending == Ending::Stopped || solution_.ending == Ending::TimeLimit;
    if (!interrupted) solvePart(index, solver);
    finishPart(index);
    progress_.end(verdicts_[index]);
  }
  solution_.world_from_camera = wholeRotations();
  solution_.factors = std::make_shared<ComponentFactors>(std::move(factors_));
  solution_.certificate = Verdict::combine(verdicts_);
  if (options_.robust) solution_.robust = robustResult();
  solution_.iterations = progress_.iterations();
  solution_.seconds = interrupt_.workSeconds() - solution_.check_seconds;
  if (std::ranges::all_of(parts_, &Part::checked) && (options_.check_data || options_.robust)) {
    solution_.consistency =
        solution_.robust ? check_.result(solution_.robust->rejected_edges) : check_.result();
  }
  return std::move(solution_);
}

}  // namespace rotascope::detail
