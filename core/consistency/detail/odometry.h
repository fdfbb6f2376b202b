#pragma once

#include "rotascope/consistency/detail/selection.h"

namespace rotascope::detail {

/// The left-out loops of a trajectory, by their causes. A place that looks like another gives a run of false
/// loops that agree with each other. So does a false odometry edge, with the true loops that span it.
struct LoopRuns {
  LoopRuns(const ComponentData& data, const Selection& selection);

  /// The loops that are part of a run.
  EdgeMask in_run;
  std::size_t runs = 0;
  /// All that miss by far, in a run or not.
  std::size_t loops = 0;
};

/// Whether the runs span odometry that no kept loop checks, so that one false step there could explain them.
bool disputeOdometry(const LoopRuns& runs, const Workspace& whole, const Selection& selection);

/// For Selection::lone, from the tree of the odometry.
EdgeMask loneLoops(const ComponentData& data, const Selection& tree);

/// Whether over two thirds of the loops are rejected, and the rest check under half of the odometry. Then the
/// odometry itself may well be the fault, whether or not the rejected loops agree with each other.
bool leavesOdometryUnproven(const ComponentData& data, const Selection& selection);

/// Whether the challenger, which may reject odometry, explains a trajectory better than the selection that
/// trusts it.
bool outweighsOdometry(const ComponentData& data, const Selection& challenger, const Selection& trusting);

/// Where most loops fit the odometry only when inverted, the selection that rejects them as they stand. Their
/// misses alone would pass for heavy noise. `tree` holds the odometry.
std::optional<Selection> selectionOfInvertedLoops(const ComponentData& data, const Workspace& whole,
                                                  const Selection& tree);

/// The left-out edges that fit when inverted, if they are more than chance would give.
EdgeMask fitWhenInverted(const ComponentData& data, const Selection& selection);

}  // namespace rotascope::detail
