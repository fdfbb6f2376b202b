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

/// For a solution that was found earlier, as a project's was.
Report reportOn(const Input& input, SolveSettings settings, Solution solution);

}  // namespace rotascope
