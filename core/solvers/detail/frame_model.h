// The relaxation at a fixed rank, in the form that minimize() takes.
// See docs/theory.md, "The staircase".
#pragma once

#include <limits>

#include "rotascope/duality/cost_and_gradient.h"
#include "rotascope/duality/dual_matrix.h"

namespace rotascope::detail {

struct FramePoint : CostAndGradient {
  Frames frames;
};

/// The relaxation at a fixed rank. Its Hessian is the projection of 2 (Λ − R̃), so the factorisation that
/// proves the lower bound also preconditions the descent.
class FrameModel {
 public:
  FrameModel(DualMatrix& dual, bool factored) : dual_(dual), factored_(factored) {}

  /// Leaves the point's multipliers in the dual matrix.
  FramePoint at(Frames frames) const {
    if (!orthonormalizeRows(frames)) return {{.cost = std::numeric_limits<double>::infinity()}, {}};
    CostAndGradient evaluation{relaxedCost(dual_.graph(), dual_.matrix(), frames),
                               fitMultipliers(dual_.matrix(), frames)};
    evaluation.gradient.scale(2);
    return {std::move(evaluation), std::move(frames)};
  }

  Vectors precondition(const FramePoint& point, const Vectors& gradient) const {
    Vectors step = factored_ ? dual_.solveShifted(gradient) : dividedByDegree(dual_.graph(), gradient);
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
  DualMatrix& dual_;
  bool factored_;
};

}  // namespace rotascope::detail
