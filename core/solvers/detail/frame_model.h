// The relaxation at a fixed rank, in the form that minimize() takes.
// See docs/theory.md, "The staircase".
#pragma once

#include <limits>

#include "rotascope/duality/dual_form.h"

namespace rotascope::detail {

struct FramePoint : CostAndGradient {
  Frames frames;
};

/// The relaxation at a fixed rank. Its Hessian is the projection of 2 S, so the factorisation that
/// proves the lower bound also preconditions the descent.
class FrameModel {
 public:
  explicit FrameModel(DualForm& dual) : dual_(dual) {}

  /// Leaves the point's multipliers in the dual matrix.
  FramePoint at(Frames frames) const {
    if (!orthonormalizeRows(frames, dual_.frameRows()))
      return {{.cost = std::numeric_limits<double>::infinity()}, {}};
    CostAndGradient evaluation = dual_.fitTo(frames);
    return {std::move(evaluation), std::move(frames)};
  }

  Vectors precondition(const FramePoint& point, const Vectors& gradient) const {
    Vectors step = dual_.precondition(gradient);
    step.scale(0.5);
    makeTangent(point, step);
    return step;
  }

  void makeTangent(const FramePoint& point, Vectors& step) const {
    projectToTangent(point.frames, step, {}, dual_.frameRows());
  }

  static bool isLong(const Vectors& /*step*/) { return false; }

  FramePoint moved(const FramePoint& from, const Vectors& step) const {
    Frames frames = from.frames;
    frames.addScaled(1, step);
    return at(std::move(frames));
  }

 private:
  DualForm& dual_;
};

}  // namespace rotascope::detail
