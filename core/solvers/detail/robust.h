#pragma once

#include "rotascope/consistency/data_check.h"
#include "rotascope/solvers/detail/run.h"

namespace rotascope::detail {

/// Whether the reweighting at a fixed scale has all but removed an edge.
inline bool isRejected(double input_weight, double final_weight) {
  return final_weight < 0.01 * input_weight;
}

// These reweight from the run's rotations, and leave the final weights in its workspace. `trusted` marks the
// workspace's edges that keep their whole weights.

/// For the workspace of all edges.
void reweightAtFixedScale(Run& run, double scale_rad, const EdgeMask& trusted);

/// For the workspace of the kept edges. Changes nothing unless their tails are heavy.
void reweightHeavyTails(Run& run, const Cleaning& cleaning, const EdgeMask& trusted);

}  // namespace rotascope::detail
