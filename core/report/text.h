#pragma once

#include <string>
#include <string_view>

#include "rotascope/report/report.h"

namespace rotascope {

// Reports for people to read on a terminal. The wording may change: scripts should read the JSON. Warnings
// are left to the caller.

/// How much is shown of the rejected edges and of the cameras' errors.
enum class Listing { Worst, All };

/// Where a report advises on options, its words for them. The defaults are the command line's.
struct OptionAdvice {
  std::string_view solve_robustly = "Try solve --robust.";
  std::string_view free_robust_scale = "Leave out --robust-scale-deg.";
  std::string_view use_file_weights = "Try --weights file.";
  std::string_view solve_globally = "Try solve --solver auto.";
  std::string_view list_all = "--list shows all";
};

std::string toText(const Scene& scene, const Report& report, Listing listing = Listing::Worst,
                   const OptionAdvice& advice = {});
std::string toText(const Scene& scene, const Survey& survey);

/// A table with one row for each file.
std::string tableHeader();
std::string tableRow(const Report& report);
std::string failureRow(std::string_view file);

/// Replaces control characters, with which a name from a file could steer the terminal.
std::string printable(std::string_view text);

}  // namespace rotascope
