#pragma once

#include <cstdint>
#include <filesystem>

#include "rotascope/scene/settings.h"

namespace rotascope::bench {

/// As the command line solves it, with or without --robust.
inline Solution solveScene(const Scene& scene, bool robust, Weights weights = Weights::Unit) {
  return solve(weightedGraph(scene, weights), solveOptions(scene, {.weights = weights, .robust = robust}));
}

// Each prints one table of docs/consistency.md. Seeds count up from the first.
void printOneFalseLoop(const std::filesystem::path& data, std::uint64_t first_seed);
void printManyFalseLoops(const std::filesystem::path& data, std::uint64_t first_seed);
void printRealScenes(const std::filesystem::path& data, std::uint64_t first_seed);
void printCleanPublicGraphs(const std::filesystem::path& data, std::uint64_t first_seed);
void printSyntheticOutliers(const std::filesystem::path& data, std::uint64_t first_seed);
void printSyntheticClean(const std::filesystem::path& data, std::uint64_t first_seed);
void printAtScale(const std::filesystem::path& data, std::uint64_t first_seed);

}  // namespace rotascope::bench
