#pragma once

#include "rotascope/io/load.h"

namespace rotascope {

/// As loadScene(), but it also takes a file that says only which pairs have an edge: a list of pairs, a
/// MATLAB adjacency matrix `A`, or a COLMAP database whose matches are not verified. Scene::has_measurements
/// is then false. Throws InputError and Cancelled.
LoadedScene loadPairs(const std::filesystem::path& path, const LoadOptions& options = {},
                      const LoadProgress& progress = {}, const std::stop_token& stop = {});

}  // namespace rotascope
