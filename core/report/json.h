#pragma once

#include <string>
#include <string_view>

#include "rotascope/report/report.h"

namespace rotascope {

// One JSON object and a newline, with the keys that docs/cli.md lists. Always valid: bytes that are not UTF-8
// become U+FFFD, and a figure that is not known is null.

enum class JsonStyle { OneLine, Indented };

std::string toJson(const Scene& scene, const Report& report, JsonStyle style = JsonStyle::Indented);
std::string toJson(const Scene& scene, const Survey& survey, JsonStyle style = JsonStyle::Indented);

/// Stands in for the report on a file that could not be solved.
std::string failureJson(std::string_view file, std::string_view message, JsonStyle style);

}  // namespace rotascope
