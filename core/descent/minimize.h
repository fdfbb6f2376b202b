// The line search and the quasi-Newton loop, shared by every descent.
// See docs/theory.md, "The solvers".
#pragma once

#include <cmath>
#include <optional>

#include "rotascope/descent/quasi_newton.h"
#include "rotascope/duality/verdict.h"

namespace rotascope::detail {

/// When a descent is done: once the next step promises less than the larger of the two savings.
struct DescentGoal {
  /// As a share of the certificate's tolerance.
  double share_of_tolerance = 1e-6;
  double saving = 0;
  int max_steps = 2000;
};

/// Below this, differences in a computed cost are rounding noise.
inline double costNoise(double cost, const CostScale& scale) {
  return 1e-15 * ((std::sqrt(scale.edge_count) + 10) * cost + 10 * std::sqrt(cost * scale.total_weight));
}

/// Moves along `step`, rescaling it until the cost falls enough. Empty if no length does.
template <typename Model, typename Point>
std::optional<Point> searchLine(const Model& model, const Point& from, Vectors& step, const CostScale& scale,
                                const Interrupt& interrupt) {
  constexpr double kArmijoShare = 1e-4;  // the usual value: see Nocedal and Wright, section 3.1
  constexpr double kNearlyLinearShare = 0.9;
  constexpr double kMinShrink = 0.1;  // safeguards the parabola's minimum
  constexpr int kMaxShrinks = 40;     // each about halves the step, or more
  constexpr int kMaxDoublings = 20;
  const double noise = costNoise(from.cost, scale);
  double promise = -from.gradient.dot(step);
  for (int attempt = 0; attempt < kMaxShrinks && promise > 0; ++attempt) {
    interrupt.check();
    Point to = model.moved(from, step);
    double saving = from.cost - to.cost;
    if (saving + noise >= kArmijoShare * promise) {
      // Where the cost falls as fast as its tangent, as when leaving a saddle, a longer step pays.
      for (int doubling = 0;
           attempt == 0 && doubling < kMaxDoublings && saving > kNearlyLinearShare * promise + noise;
           ++doubling) {
        step.scale(2);
        Point further = model.moved(from, step);
        if (further.cost >= to.cost) {
          step.scale(0.5);
          break;
        }
        to = std::move(further);
        saving = from.cost - to.cost;
        promise *= 2;
      }
      return to;
    }
    const double shrink = std::fmax(kMinShrink, promise / (2 * (promise - saving)));
    step.scale(shrink);
    promise *= shrink;
  }
  return std::nullopt;
}

/// Preconditioned quasi-Newton descent on a manifold. Returns false if it ran out of steps.
///
/// A Point is a CostAndGradient. The model gives precondition(point, gradient), makeTangent(point, step),
/// moved(point, step), and isLong(step) for steps after which the coordinates are not comparable.
template <typename Model, typename Point, typename OnStep>
bool minimize(const Model& model, Point& point, const DescentGoal& goal, const CostScale& scale,
              const Interrupt& interrupt, const OnStep& on_step) {
  const double least_saving = std::fmax(goal.saving, savingNoise(scale.total_weight));
  QuasiNewton memory;
  for (int steps = 0;; ++steps) {
    const Vectors& gradient = point.gradient;
    const Vectors preconditioned = model.precondition(point, gradient);
    Vectors step = memory.direction(gradient, preconditioned);
    model.makeTangent(point, step);
    const double promised_saving = std::fmax(gradient.dot(preconditioned), -gradient.dot(step)) / 2;
    if (promised_saving <= std::fmax(least_saving, goal.share_of_tolerance * toleranceFor(point.cost, scale)))
      return true;
    if (steps == goal.max_steps) return false;

    std::optional<Point> next = searchLine(model, point, step, scale, interrupt);
    if (!next && !memory.hasMemory()) return true;
    if (!next || model.isLong(step)) {
      memory.forget();
    } else {
      memory.remember(std::move(step));
    }
    if (!next) continue;
    point = std::move(*next);
    on_step(point);
  }
}

}  // namespace rotascope::detail
