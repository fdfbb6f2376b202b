// Solving and judging an Input. explain() completes the reports.
#pragma once

#include "rotascope/workflow/input.h"

namespace rotascope {

/// How a caller follows a solve. Either may be empty.
struct SolveWatchers {
  Observer on_step;
  /// See SolveOptions.
  std::function<void(const Consistency&)> on_data_checked;
};

/// The input's weights replace those of `settings`. `start`, unless it is empty, replaces theirs too. Throws
/// as solve() does, or InputError if the file has no rotation to start from.
Report solveInput(const Input& input, SolveSettings settings, Rotations start = {},
                  const SolveWatchers& watchers = {}, const std::stop_token& stop = {});

/// Certifies the rotations as they are, and checks the data. Throws as certify() does.
Report judgeInput(const Input& input, Rotations world_from_camera, const std::stop_token& stop = {});

/// The same for whole poses. With no positions, takes the file's own if these are its rotations, and else
/// those that fit best. Throws as certifyPoses() does, or InputError if the input has no whole poses.
Report judgePoses(const Input& input, const Rotations& world_from_camera, Positions positions = {},
                  const std::stop_token& stop = {});

/// Under the weights that whole poses have unless the user names others. Throws InputError if the input has
/// no whole poses, or as weightedGraph() does.
Input withPoseWeights(const Input& input);

/// Gives the solution these rotations, which are its own in another gauge. Its positions follow.
void turnTo(const Scene& scene, Rotations world_from_camera, Solution& solution);

/// For a solution that was found earlier, as a project's was.
Report reportOn(const Input& input, SolveSettings settings, Solution solution);

}  // namespace rotascope
