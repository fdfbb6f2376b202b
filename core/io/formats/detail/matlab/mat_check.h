#pragma once

#include <filesystem>

#include "rotascope/io/load.h"

namespace rotascope::io {

/// Walks a MAT-file of version 4 or 5, and throws a Fault unless every array has the data that its dimensions
/// claim. matio allocates by those claims, and pads a file that is cut off with zeros.
void checkMatFile(const std::filesystem::path& path, const LoadLimits& limits);

}  // namespace rotascope::io
