// Starts and solves each component, and presents its steps to the observer.
// See docs/theory.md, "The problem".
#include "rotascope/solvers/detail/graph_solve.h"

#include <limits>

#include "rotascope/descent/starts.h"
#include "rotascope/solvers/detail/robust.h"

namespace rotascope::detail {

class GraphSolve::View final : public Iterate {
 public:
  View(const GraphSolve& solve, std::size_t part, const Step& step)
      : solve_(solve), part_(part), step_(step) {}

  int index() const override { return solve_.solution_.iterations; }
  Phase phase() const override { return step_.phase; }
  int component() const override { return static_cast<int>(part_); }
  int rank() const override { return step_.rank; }
  double objective() const override { return solve_.other_cost_ + step_.objective; }

  Rotations rotations() const override {
    Rotations whole = solve_.wholeRotations();
    solve_.parts_[part_].component.scatter(step_.rotations(), whole);
    return whole;
  }

  Spectrum spectrum(int count) const override {
    Spectrum result = step_.dual().lowEnd(std::max(count, 1), {}, false).summary(count);
    result.lower_bound += solve_.other_bound_;
    return result;
  }

  std::vector<double> gramEigenvalues(int count) const override {
    std::vector<double> values = step_.gram_eigenvalues(std::max(count, 1));
    values.resize(std::max(count, 0));
    return values;
  }

 private:
  const GraphSolve& solve_;
  std::size_t part_;
  const Step& step_;
};

GraphSolve::GraphSolve(const CameraGraph& graph, const SolveOptions& options, const Observer& observer,
                       const std::stop_token& stop)
    : interrupt_(stop, options.time_limit_seconds.value_or(std::numeric_limits<double>::infinity())),
      graph_(graph),
      options_(options),
      observer_(observer),
      random_(options.seed) {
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
  other_cost_ += verdicts_.back().cost();
  const Rotation first = rotations[0];
  parts_.push_back({std::move(component), std::move(workspace), first, std::move(rotations)});
}

void GraphSolve::solvePart(std::size_t index, void (&solver)(Run&)) {
  Part& part = parts_[index];
  bool started = false;
  const auto report = [&](const Step& step) {
    if (step.phase == Phase::Start && std::exchange(started, true)) return;
    if (observer_) {
      const Interrupt::Pause pause(interrupt_);
      observer_(View(*this, index, step));
    }
    ++solution_.iterations;
    interrupt_.check();
  };
  Run run{*part.workspace, options_, random_, report, part.rotations, verdicts_[index]};
  try {
    interrupt_.check();
    if (options_.robust) reweightOutliers(run, *options_.robust);
    solver(run);
    if (run.out_of_iterations) solution_.ending = Ending::IterationLimit;
  } catch (const Cancelled&) {
    solution_.ending = interrupt_.requested() && !interrupt_.stopped() ? Ending::TimeLimit : Ending::Stopped;
  }
  solution_.staircase_rank = std::max(solution_.staircase_rank, run.staircase_rank);
}

void GraphSolve::finishPart(std::size_t index) {
  Part& part = parts_[index];
  part.component.graph = part.workspace->graph();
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
  std::vector<double> weights(graph_.edgeCount());
  for (const Part& part : parts_) {
    const std::span<const Edge> edges = part.component.graph.edges();
    for (std::size_t e = 0; e < edges.size(); ++e) weights[part.component.edges[e]] = edges[e].weight;
  }
  RobustResult result{graph_.withWeights(weights), {}};
  for (EdgeIndex e = 0; e < weights.size(); ++e) {
    if (isRejected(graph_.edges()[e].weight, weights[e])) result.rejected_edges.push_back(e);
  }
  return result;
}

Solution GraphSolve::runWith(void (&solver)(Run&)) {
  for (std::size_t index = 0; index < parts_.size(); ++index) {
    other_cost_ = std::max(other_cost_ - verdicts_[index].cost(), 0.0);
    const bool interrupted = solution_.ending == Ending::Stopped || solution_.ending == Ending::TimeLimit;
    if (!interrupted) solvePart(index, solver);
    finishPart(index);
    other_cost_ += verdicts_[index].cost();
    other_bound_ += verdicts_[index].lowerBound();
  }
  solution_.world_from_camera = wholeRotations();
  solution_.factors = std::make_shared<ComponentFactors>(std::move(factors_));
  solution_.certificate = Verdict::combine(verdicts_);
  if (options_.robust) solution_.robust = robustResult();
  solution_.iterations = std::max(solution_.iterations - 1, 0);  // the start is not a step
  solution_.seconds = interrupt_.workSeconds();
  return std::move(solution_);
}

}  // namespace rotascope::detail
