#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "rotascope/scene/scene.h"
#include "rotascope/solvers/solve.h"

namespace rotascope {

enum class Weights {
  Unit,
  /// Scene::file_weights.
  File,
};

/// How a user asks for a scene to be solved.
struct SolveSettings {
  /// A name from solvers().
  std::string solver = "auto";
  /// Start::Given means the scene's file rotations.
  Start start = Start::Default;
  std::uint64_t seed = 1;
  Weights weights = Weights::Unit;
  bool robust = false;
  double robust_scale_rad = RobustOptions().scale_rad;
  std::optional<double> time_limit_seconds;

  friend bool operator==(const SolveSettings&, const SolveSettings&) = default;
};

/// The graph to solve. A scene that has no file weights keeps its unit weights. Where it has some that
/// cannot be used, throws std::runtime_error with "FILE:LINE: cause".
CameraGraph weightedGraph(const Scene& scene, Weights weights);

/// With Start::Given, cameras that lack a file rotation start from completeRotations().
SolveOptions solveOptions(const Scene& scene, const SolveSettings& settings);

/// Keeps the known rotations and chains measurements outward from them to the other cameras. In a component
/// where none is known, the first camera gets the identity. `known` may be empty.
Rotations completeRotations(const CameraGraph& graph, const PartialRotations& known);

}  // namespace rotascope
