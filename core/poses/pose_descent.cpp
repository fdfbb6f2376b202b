// L-BFGS on the rotations, preconditioned by the Gauss–Newton matrix of whole poses.
// See docs/poses.md, "The method".
#include "rotascope/poses/pose_descent.h"

#include <algorithm>
#include <utility>

#include "rotascope/poses/gauss_newton.h"

namespace rotascope::detail {
namespace {

template <int B>
class PoseModel {
 public:
  PoseModel(PoseCost& cost, const PosePoint& point) : cost_(cost), frames_(point.rotations) {
    Workspace& workspace = cost.problem().workspace();
    if (!workspace.prefersFactoring(B)) {
      of_rotations_ = workspace.laplacianPreconditioner();
      return;
    }
    factor_.emplace(workspace.newFactor<B>());
    factorGaussNewton(cost, point.rotations, point.positions, cost.problem().anchors(), *factor_);
  }

  Vectors precondition(const PosePoint& /*point*/, const Vectors& gradient) const {
    Vectors turns(frames_.size(), 3);
    for (std::size_t camera = 0; camera < frames_.size(); ++camera)
      addToRow(turns, camera, frames_[camera] * rowOf(gradient, camera));
    if (factor_) {
      constexpr int kFirstTurn = B == 3 ? 2 : 3;
      Vectors whole(B * frames_.size(), 1);
      for (std::size_t camera = 0; camera < frames_.size(); ++camera) {
        for (int k = kFirstTurn; k < B; ++k) whole[B * camera + k][0] = turns[camera][axisOf<B>(k) - 3];
      }
      whole = factor_->solve(std::move(whole));
      for (std::size_t camera = 0; camera < frames_.size(); ++camera) {
        for (int k = kFirstTurn; k < B; ++k) turns[camera][axisOf<B>(k) - 3] = whole[B * camera + k][0] / 2;
      }
    } else {
      turns = of_rotations_(turns);
      turns.scale(0.25);
    }
    turnIntoOwnFrames(turns, frames_);
    return turns;
  }

  static void makeTangent(const PosePoint& /*point*/, Vectors& step) {
    for (std::size_t camera = 0; B == 3 && camera < step.rows(); ++camera)
      step[camera][0] = step[camera][1] = 0;
  }

  static bool isLong(const Vectors& /*step*/) { return false; }

  PosePoint moved(const PosePoint& from, const Vectors& step) const {
    Rotations rotations(from.rotations.size());
    for (std::size_t camera = 0; camera < rotations.size(); ++camera)
      rotations[camera] =
          (from.rotations[camera] * Rotation::fromAxisAngle(rowOf(step, camera))).normalized();
    return cost_.at(std::move(rotations), from.positions);
  }

 private:
  PoseCost& cost_;
  /// The rotations at which the matrix was taken.
  Rotations frames_;
  std::optional<Cholesky<B>> factor_;
  /// Where that factor would cost more than the steps that it saves.
  LinearMap of_rotations_;
};

template <int B>
bool descendWith(PoseCost& cost, PosePoint& point, const DescentGoal& goal,
                 const std::function<void(const PosePoint&)>& on_step) {
  // The first steps move the map most, so the matrix is soon taken anew: after these steps, and as many more
  // as its factor costs. Where that does not end the descent, what L-BFGS learns is worth more, so the legs
  // grow.
  constexpr double kFirstSteps = 2;
  constexpr double kFlopsPerEntryOfAStep = 30;
  constexpr int kLongestLeg = 60;
  Workspace& workspace = cost.problem().workspace();
  const FillEstimate& fill = workspace.fill();
  int leg_steps = static_cast<int>(
      std::min<double>(kFirstSteps + B * fill.flops / (kFlopsPerEntryOfAStep * fill.entries), kLongestLeg));
  // The matrix then gives the widest bends too much stiffness, and after the first steps the descent only
  // crawls.
  constexpr int kStepsWhereTooSoft = 6;
  const int max_steps = cost.problem().isTooSoft(point.positions)
                            ? std::min(goal.max_steps, kStepsWhereTooSoft)
                            : goal.max_steps;
  for (int steps = 0; steps < max_steps;
       steps += std::exchange(leg_steps, std::min(2 * leg_steps, kLongestLeg))) {
    DescentGoal leg = goal;
    leg.max_steps = std::min(leg_steps, max_steps - steps);
    if (minimize(PoseModel<B>(cost, point), point, leg, cost.problem().scale(), workspace.interrupt(),
                 [&](const PosePoint& reached) {
                   if (on_step) on_step(reached);
                 }))
      return true;
  }
  return false;
}

}  // namespace

bool descendPoses(PoseCost& cost, PosePoint& point, const DescentGoal& goal,
                  const std::function<void(const PosePoint&)>& on_step) {
  return (cost.problem().poses().planar ? descendWith<3> : descendWith<6>)(cost, point, goal, on_step);
}

}  // namespace rotascope::detail
