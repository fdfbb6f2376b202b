#pragma once

#include <CLI/CLI.hpp>
#include <functional>

#include "app/cli/console.h"

namespace rotascope::cli {

/// Of several, the largest is the program's.
enum class Exit {
  /// For solve and certify: certified.
  Done = 0,
  NotCertified = 1,
  BadInput = 2,
};

/// Runs a command with the arguments that were parsed. An exception becomes a message and Exit::BadInput.
using Action = std::function<Exit(Console&)>;

// Each declares its arguments on its subcommand, and is one line of the table in main.cpp.
Action declareSolve(CLI::App& command);
Action declareCertify(CLI::App& command);
Action declareSynth(CLI::App& command);
Action declareInfo(CLI::App& command);
Action declareConvert(CLI::App& command);
Action declareReproduce(CLI::App& command);

}  // namespace rotascope::cli
