#pragma once

#include <QSize>
#include <QStringList>
#include <optional>

#include "rotascope/synth/examples.h"

namespace rotascope::ui {

struct Arguments {
  /// Empty where `example` is set.
  QString file;
  const Example* example = nullptr;
  /// Empty where the example's or the file's own holds.
  std::string solver;
  bool robust = false;
  QString screenshot;
  std::optional<QSize> size;
  QStringList panels;
  bool dark = false;
  QString images;
  /// A camera or a pair of them, as cameraNamed() and edgesNamed() take it.
  QString select;

  /// The settings with --solver and --robust applied.
  SolveSettings applyTo(SolveSettings settings) const;
};

/// Needs no display. Prints and exits on --help and --version; throws std::invalid_argument on bad usage.
Arguments parseArguments(int argc, char** argv);

}  // namespace rotascope::ui
