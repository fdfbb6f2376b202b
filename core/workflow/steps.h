// What the command line and the Python module do with an Input. explain() completes their reports.
#pragma once

#include "rotascope/io/export.h"
#include "rotascope/workflow/input.h"

namespace rotascope {

/// The input's weights replace those of `settings`. Start::Given means `start`, or where that is empty the
/// file's rotations. Throws as solve() does, or InputError if the file has no rotation to start from.
Report solveInput(const Input& input, SolveSettings settings, Rotations start = {},
                  const Observer& observer = {}, const std::stop_token& stop = {});

/// Certifies the rotations as they are, and checks the data. Throws as certify() does.
Report judgeInput(const Input& input, Rotations world_from_camera, const std::stop_token& stop = {});

/// Whether an output of this name is the JSON report.
bool namesReport(const std::filesystem::path& path);

/// For an output that cannot hold what an input does. Throws OutputError if the two are one file.
void refuseToReplace(const std::filesystem::path& input, const std::filesystem::path& output);

/// Writes the input, with the result of `report` unless that is null. As exportScene() otherwise.
std::vector<std::string> exportInput(const std::filesystem::path& path, const std::string& format,
                                     const Input& input, const Report* report,
                                     const std::stop_token& stop = {});

}  // namespace rotascope
