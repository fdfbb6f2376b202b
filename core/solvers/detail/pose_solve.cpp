#include "rotascope/solvers/detail/pose_solve.h"

#include <limits>

#include "rotascope/poses/chi2.h"
#include "rotascope/poses/pose_descent.h"
#include "rotascope/solvers/detail/pose_run.h"
#include "rotascope/solvers/staircase.h"

namespace rotascope::detail {
namespace {

double secondsLeft(const SolveOptions& options, const Solution& start) {
  return std::max(options.time_limit_seconds.value_or(std::numeric_limits<double>::infinity()) -
                      start.seconds - start.check_seconds,
                  0.0);
}

Rotation headingOf(const Rotation& rotation) {
  return rotation.w == 0 && rotation.z == 0 ? Rotation()
                                            : Rotation{rotation.w, 0, 0, rotation.z}.normalized();
}

}  // namespace

PoseSolve::PoseSolve(const PoseGraph& poses, Solution start, const SolveOptions& options,
                     const Observer& observer, const std::stop_token& stop)
    : solution_(std::move(start)),
      interrupt_(stop, secondsLeft(options, solution_)),
      reweighted_(solution_.robust ? std::optional(solvedPoseGraph(poses, solution_.robust)) : std::nullopt),
      poses_(reweighted_ ? *reweighted_ : poses),
      options_(options),
      progress_(observer, interrupt_,
                [this](std::size_t index, const Rotations& own) {
                  Rotations whole = solution_.world_from_camera;
                  for (const Part& part : parts_) part.component.scatter(part.rotations, whole);
                  parts_[index].component.scatter(own, whole);
                  return whole;
                }),
      random_(options.seed) {
  solution_.poses = SolvedPoses{Positions(poses_.graph.cameraCount())};
  for (Component& component : splitComponents(poses_.graph)) {
    auto problem = std::make_unique<PoseProblem>(poses_, component, options.limits, interrupt_,
                                                 factorsOf(solution_.factors.get(), parts_.size()));
    Rotations rotations = component.gather(solution_.world_from_camera);
    if (poses_.planar) {
      const Rotation level = headingOf(rotations[0]) * rotations[0].inverse();
      for (Rotation& rotation : rotations) rotation = headingOf(level * rotation);
      component.scatter(rotations, solution_.world_from_camera);
    }
    Positions positions = problem->chained(rotations);
    progress_.add(verdicts_.emplace_back(problem->scale(), problem->costAt(rotations, positions)));
    parts_.push_back({std::move(component), std::move(problem), std::move(rotations), std::move(positions)});
  }
}

void PoseSolve::solvePart(Part& part, Verdict& verdict) {
  PoseRun run(
      *part.problem, random_, [&](const Step& step) { progress_.report(step); }, part.rotations,
      part.positions, verdict);
  try {
    interrupt_.check();
    requireFactors(*part.problem, options_.refine);
    if (!run.descendAndProve()) {
      if (solution_.consistency && options_.on_data_checked) {
        const Interrupt::Pause pause(interrupt_);
        options_.on_data_checked(*solution_.consistency);
      }
      climbStaircase(run);
    }
    if (run.out_of_iterations && !verdict.certified()) solution_.ending = Ending::IterationLimit;
  } catch (const Cancelled&) {
    solution_.ending = progress_.endingOfInterrupt();
  }
  solution_.staircase_rank = std::max(solution_.staircase_rank, run.staircase_rank);
}

void PoseSolve::collectParts() {
  SolvedPoses& solved = solution_.poses.value();
  for (const Part& part : parts_) {
    const Rotation first = solution_.world_from_camera[part.component.cameras[0]];
    const Rotation gauge = first * part.rotations[0].inverse();
    for (std::size_t own = 0; const CameraIndex camera : part.component.cameras) {
      solution_.world_from_camera[camera] = own == 0 ? first : (gauge * part.rotations[own]).normalized();
      solved.positions[camera] = gauge * (part.positions[own++] - part.positions[0]);
    }
  }
  solved.chi2 = chi2Of(poses_, solution_.world_from_camera, solved.positions);
}

void PoseSolve::refine() {
  Refinement refinement{
      .start = solution_.world_from_camera, .start_chi2 = solution_.poses.value().chi2, .converged = true};
  const double seconds_before = interrupt_.workSeconds();
  try {
    for (Part& part : parts_) {
      Chi2Cost chi2(*part.problem);
      PosePoint point = chi2.at(part.rotations, part.positions);
      part.positions = point.positions;
      refinement.converged &=
          descendPoses(chi2, point, {.share_of_tolerance = 1e-4}, [&](const PosePoint& reached) {
            part.rotations = reached.rotations;
            part.positions = reached.positions;
            ++refinement.iterations;
          });
    }
  } catch (const Cancelled&) {
    solution_.ending = progress_.endingOfInterrupt();
    refinement.converged = false;
  }
  collectParts();
  refinement.seconds = interrupt_.workSeconds() - seconds_before;
  solution_.poses.value().refinement = std::move(refinement);
}

Solution PoseSolve::run() {
  if (!isInterrupted()) solution_.ending = Ending::Converged;
  solution_.staircase_rank = 3;
  for (std::size_t index = 0; index < parts_.size(); ++index) {
    progress_.begin(verdicts_[index]);
    if (!isInterrupted()) solvePart(parts_[index], verdicts_[index]);
    progress_.end(verdicts_[index]);
  }
  solution_.certificate = Verdict::combine(verdicts_);
  solution_.iterations = progress_.iterations();
  collectParts();
  solution_.seconds += interrupt_.workSeconds();
  if (options_.refine && !isInterrupted()) refine();
  return std::move(solution_);
}

}  // namespace rotascope::detail
