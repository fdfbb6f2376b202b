#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rotascope/teaching/tokens.h"

namespace rotascope::teaching {

/// A camera graph, or one of the toy problems.
enum class SceneFamily { Graph, Circle, Signs };

/// How one of a step's scenes is made, in the lesson file's own units: degrees and per cent. The fields
/// apply in this order, and docs/lessons.md explains each.
struct SceneSpec {
  using Amount = std::optional<double>;

  /// Shown above the scene.
  std::string title;
  SceneFamily family = SceneFamily::Graph;
  /// Of a graph: a generator, or else a file.
  std::string kind;
  std::filesystem::path file;

  // The graph.
  Amount cameras, links, noise, outliers, seed, level, bulge, closures, twist, drop;
  // The start, which is the truth unless it is random.
  Amount random, loops, spread, nudge;
  // The solve.
  std::string solver = "auto";
  Amount robust, iteration, blocks;
  // What is done to its result.
  Amount turn, turn_all, escape;
  // The multipliers, where they are not those of the point on show.
  Amount multiplier, fitted, shift;
  // The toy problems: the circle's, and the signs'.
  Amount point, tilt;
  Amount measured, corner, opening;

  /// The fields that follow the step's slider or button.
  std::vector<Amount SceneSpec::*> driven;
  /// In the lesson file.
  std::size_t line = 0;

  /// Throws std::invalid_argument if x is out of range for a field that it drives.
  SceneSpec at(double x) const;
  bool drives(Amount SceneSpec::*field) const;
  /// Whether x matters before the solve has ended.
  bool solvesAnew() const;
};

/// From the tokens after "scene:". A file is looked for from `folder`. Throws std::invalid_argument.
SceneSpec parseSceneSpec(std::span<const Token> tokens, const std::filesystem::path& folder);

}  // namespace rotascope::teaching
