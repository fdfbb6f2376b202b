#pragma once

#include <span>
#include <string_view>

#include "rotascope/scene/settings.h"
#include "rotascope/synth/generators.h"

namespace rotascope {

/// A synthetic scene that shows one thing, with the settings under which it does.
struct Example {
  std::string_view name;
  std::string_view title;
  std::string_view description;
  /// Pass this to synthesize().
  SynthOptions scene;
  SolveSettings settings;
};

/// The first is the one to open with.
std::span<const Example> examples();

/// Throws std::invalid_argument, listing the names, if there is none of this name.
const Example& exampleNamed(std::string_view name);

}  // namespace rotascope
