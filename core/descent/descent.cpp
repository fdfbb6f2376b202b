// How a step turns the cameras, and when the descent takes up the Laplacian's factor.
// See docs/theory.md, "The solvers".
#include "rotascope/descent/descent.h"

#include <algorithm>

#include "rotascope/descent/starts.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

/// After a turn this large, the curvature learnt in the old coordinates no longer applies.
constexpr double kLongTurnRad = 1.5;
/// Up to this turn, or where a step saves this share of its promise, the linear model is good enough.
constexpr double kLinearTurnRad = 0.3;
constexpr double kLinearShareOfPromise = 0.9;

Vector3 turnOf(const Vectors& step, std::size_t camera) {
  return {step[camera][0], step[camera][1], step[camera][2]};
}

ROTASCOPE_INLINE inline Rotation smallTurn(const Vector3& turn) {
  return {1, turn.x / 2, turn.y / 2, turn.z / 2};
}

class RotationModel {
 public:
  explicit RotationModel(Workspace& workspace)
      : workspace_(workspace), preconditioner_(workspace.laplacianPreconditioner()) {}

  Vectors precondition(const RotationPoint& /*point*/, const Vectors& gradient) const {
    Vectors step = preconditioner_(gradient);
    step.scale(0.25);
    return step;
  }

  static void makeTangent(const RotationPoint& /*point*/, Vectors& /*step*/) {}

  static bool isLong(const Vectors& step) { return longestTurnRad(step) > kLongTurnRad; }

  RotationPoint moved(const RotationPoint& from, const Vectors& step) const {
    RotationPoint direct(workspace_.graph(), turned(from.rotations, step));
    const double promised_saving = -from.gradient.dot(step) / 2;
    if (workspace_.isLikelyExpander()) return direct;
    if (from.cost - direct.cost > kLinearShareOfPromise * promised_saving ||
        longestTurnRad(step) < kLinearTurnRad)
      return direct;
    // Along a trajectory small corrections add up to whole turns, which the linear model cannot follow.
    // Applying each edge's own correction and chaining the results can.
    const auto corrected = [&](CameraIndex placed, CameraIndex camera, const Edge& /*edge*/) {
      return from.rotations[placed].inverse() *
             smallTurn(turnOf(step, camera) - turnOf(step, placed)).normalized() * from.rotations[camera];
    };
    RotationPoint chained(workspace_.graph(),
                          sweep(workspace_, from.rotations[0], kSweepNeighbours, corrected));
    return chained.cost < direct.cost ? chained : direct;
  }

 private:
  static double longestTurnRad(const Vectors& step) {
    double longest_squared = 0;
    for (std::size_t camera = 0; camera < step.rows(); ++camera) {
      longest_squared = std::max(longest_squared, dot(turnOf(step, camera), turnOf(step, camera)));
    }
    return std::sqrt(longest_squared);
  }

  Workspace& workspace_;
  LinearMap preconditioner_;
};

}  // namespace

Rotations turned(std::span<const Rotation> rotations, const Vectors& step) {
  Rotations result(rotations.size());
  vectorized([&]<int>() ROTASCOPE_INLINE {
    for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
      result[camera] = (smallTurn(turnOf(step, camera)) * rotations[camera]).normalized();
    }
  });
  return result;
}

bool descend(Workspace& workspace, RotationPoint& point, const DescentGoal& goal,
             const std::function<void(const RotationPoint&)>& on_step) {
  const auto descend_for = [&](int max_steps) {
    DescentGoal leg = goal;
    leg.max_steps = max_steps;
    return minimize(RotationModel(workspace), point, leg, costScaleOf(workspace), workspace.interrupt(),
                    [&](const RotationPoint& reached) {
                      if (on_step) on_step(reached);
                    });
  };
  // A graph that looked like an expander and is not done after this many steps needs the Laplacian's factor.
  constexpr int kTrialSteps = 60;
  if (descend_for(std::min(goal.max_steps, kTrialSteps))) return true;
  if (goal.max_steps <= kTrialSteps) return false;
  workspace.strengthenPreconditioner();
  return descend_for(goal.max_steps - kTrialSteps);
}

}  // namespace rotascope::detail
