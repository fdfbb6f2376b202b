#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "rotascope/positions/position_fit.h"
#include "rotascope/scene/scene.h"
#include "rotascope/solvers/solve.h"

namespace rotascope {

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
  /// Whether `robust_scale_rad` is ignored: see RobustOptions.
  bool robust_scale_from_data = true;
  /// Solve for whole poses, and not for rotations alone.
  bool poses = false;
  /// With `poses`: see SolveOptions.
  bool refine = false;

  friend bool operator==(const SolveSettings&, const SolveSettings&) = default;
};

/// What the scene knows of its edges that helps to tell the false ones.
EdgeEvidence edgeEvidence(const Scene& scene);

inline Translations translationsOf(const Scene& scene) {
  return {scene.translations, scene.translations_have_scale};
}

inline bool hasMetricTranslations(const Scene& scene) {
  return scene.translations_have_scale && !scene.translations.empty();
}

/// With Start::Given, cameras that lack a file rotation start from completeRotations().
SolveOptions solveOptions(const Scene& scene, const SolveSettings& settings);

/// Keeps the known rotations and chains measurements outward from them to the other cameras. In a component
/// where none is known, the first camera gets the identity. `known` may be empty.
Rotations completeRotations(const CameraGraph& graph, const PartialRotations& known);

}  // namespace rotascope
