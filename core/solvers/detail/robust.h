#pragma once

#include "rotascope/solvers/detail/run.h"

namespace rotascope::detail {

/// Graduated non-convexity with the Geman–McClure loss. Leaves the final weights in the run's workspace, and
/// rotations near their optimum in the run.
void reweightOutliers(Run& run, const RobustOptions& options);

/// Whether the reweighting has all but removed an edge.
inline bool isRejected(double input_weight, double final_weight) {
  return final_weight < 0.01 * input_weight;
}

}  // namespace rotascope::detail
