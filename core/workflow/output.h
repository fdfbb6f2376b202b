// From an Input and its report to a file: a format of formats(), a project or the JSON report.
#pragma once

#include "rotascope/workflow/input.h"

namespace rotascope {

/// In place of a name from formats(), as kProjectFormat is.
constexpr std::string_view kReportFormat = "json";

struct Output {
  std::filesystem::path path;
  /// Empty: by the path.
  std::string format;
  /// See ExportOptions.
  bool keeps_poses = false;

  bool isReport() const;
};

/// Throws the OutputError that saveOutput() would for an unknown format or a place that cannot be written.
/// Needs no input, so that it can come first.
void checkOutput(const Output& output);

/// The same for a result on this input, which also finds an output that would destroy a file.
void checkOutput(const Output& output, const Input& input);

/// Writes the input, with the result of `report` unless that is null. Returns warnings. Throws OutputError
/// and Cancelled.
std::vector<std::string> saveOutput(const Output& output, const Input& input, const Report* report,
                                    const std::stop_token& stop = {});

}  // namespace rotascope
