#pragma once

#include <string>
#include <string_view>

#include "rotascope/report/report.h"

namespace rotascope {

// Reports for people to read on a terminal. The wording may change: scripts should read the JSON. Warnings
// are left to the caller.

/// How much is shown of the rejected edges and of the cameras' errors.
enum class Listing { Worst, All };

std::string toText(const Scene& scene, const Report& report, Listing listing = Listing::Worst);
std::string toText(const Scene& scene, const Survey& survey);

/// A table with one row for each file.
std::string tableHeader();
std::string tableRow(const Report& report);
std::string failureRow(std::string_view file);

/// Replaces control characters, with which a name from a file could steer the terminal.
std::string printable(std::string_view text);

}  // namespace rotascope
