#pragma once

#include <functional>

#include "rotascope/descent/descent.h"

namespace rotascope::detail {

/// The Geman–McClure loss α² / (α² + c²), which levels off at 1.
struct GemanMcClure {
  /// c. Infinite for plain least squares.
  double scale_rad = 0;

  double lossAt(double angle_rad) const { return 1 - rootShareAt(angle_rad); }
  /// The share of its weight that an edge keeps: a quarter at c, and 1% at 3c.
  double shareAt(double angle_rad) const { return rootShareAt(angle_rad) * rootShareAt(angle_rad); }

 private:
  double rootShareAt(double angle_rad) const {
    return 1 / (1 + angle_rad * angle_rad / (scale_rad * scale_rad));
  }
};

/// For an edge of the workspace and its residual, the weight that it is to have.
using WeightRule = std::function<double(EdgeIndex edge, double residual_rad)>;

/// Iteratively reweighted least squares, until no camera is further than about `tolerance_rad` from where the
/// rounds lead. Leaves the last weights in the workspace. Returns false if it ran out of rounds.
bool reweightUntilSteady(Workspace& workspace, const WeightRule& rule, double tolerance_rad,
                         Rotations& rotations,
                         const std::function<void(const RotationPoint&)>& on_round = {});

}  // namespace rotascope::detail
