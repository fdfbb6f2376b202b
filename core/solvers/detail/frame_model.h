// The relaxation at a fixed rank, in the form that minimize() takes.
// See docs/theory.md, "The staircase".
#pragma once

#include <limits>

#include "rotascope/duality/cost_and_gradient.h"
#include "rotascope/duality/dual_matrix.h"
#include "rotascope/linalg/block_views.h"

namespace rotascope::detail {

struct FramePoint : CostAndGradient {
  Frames frames;
};

/// The relaxation at a fixed rank. Its Hessian is the projection of 2 (Λ − R̃), so the factorisation that
/// proves the lower bound also preconditions the descent.
class FrameModel {
 public:
  explicit FrameModel(DualMatrix& dual) : dual_(dual) {}

  /// Leaves the point's multipliers in the dual matrix.
  FramePoint at(Frames frames) const {
    if (!orthonormalizeRows(frames)) return {{.cost = std::numeric_limits<double>::infinity()}, {}};
    CostAndGradient evaluation{.gradient = fitMultipliers(dual_.matrix(), frames)};
    evaluation.cost = costOf(frames);
    evaluation.gradient.scale(2);
    return {std::move(evaluation), std::move(frames)};
  }

  Vectors precondition(const FramePoint& point, const Vectors& gradient) const {
    Vectors step = dual_.precondition(gradient);
    step.scale(0.5);
    makeTangent(point, step);
    return step;
  }

  static void makeTangent(const FramePoint& point, Vectors& step) { projectToTangent(point.frames, step); }

  static bool isLong(const Vectors& /*step*/) { return false; }

  FramePoint moved(const FramePoint& from, const Vectors& step) const {
    Frames frames = from.frames;
    frames.addScaled(1, step);
    return at(std::move(frames));
  }

 private:
  /// 6 Σw − tr Λ spares a pass over the edges, but cancels where the cost is small.
  double costOf(const Frames& frames) const {
    // Above this cost for each unit of weight, the digits lost are within costNoise().
    constexpr double kLargeCostPerWeight = 0.05;
    const CameraGraph& graph = dual_.graph();
    double cost = 0;
    for (std::size_t camera = 0; const double degree : graph.degrees())
      cost += 3 * degree - asMatrix(dual_.matrix().diagonal[camera++]).trace();
    return cost > kLargeCostPerWeight * graph.totalWeight() ? cost
                                                            : relaxedCost(graph, dual_.matrix(), frames);
  }

  DualMatrix& dual_;
};

}  // namespace rotascope::detail
