// What an output may replace. Every program asks here before it writes.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// `format` counts only for the graph's own file.
InputFile inputFileAt(const std::filesystem::path& path, InputFile::Role role, std::string_view format = {});

/// Throws OutputError if writing `format` to `output` would destroy
/// - one of the inputs, unless it is the graph's own file and is written in its own format;
/// - a file of another format that Rotascope could not write again, such as a NeRF file or a database;
/// - a COLMAP model with observations.
///
/// `format` is a name from formats(), that of a project, or empty for a report, a table or a picture.
void refuseToReplace(std::span<const InputFile> inputs, const std::filesystem::path& output,
                     std::string_view format = {});

}  // namespace rotascope
