#pragma once

#include "rotascope/io/load.h"

namespace rotascope {

/// As loadScene(), for a caller who wants only the cameras and which pairs have an edge. It also takes a file
/// without measurements, a MATLAB adjacency matrix `A`, whose edges then hold the identity: do not solve the
/// result. Throws InputError and Cancelled.
LoadedScene loadPairs(const std::filesystem::path& path, const LoadOptions& options = {},
                      const LoadProgress& progress = {}, const std::stop_token& stop = {});

}  // namespace rotascope
