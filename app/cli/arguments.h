#pragma once

#include <string>

#include "app/cli/command.h"
#include "rotascope/report/text.h"
#include "rotascope/workflow/output.h"
#include "rotascope/workflow/steps.h"

namespace rotascope::cli {

// The arguments that several commands share, each with what it leads to.

/// Accepts finite numbers from `least` to `most`. CLI11's own range lets NaN through.
CLI::Validator between(double least, double most);

/// Accepts the decimal digits of a 64-bit number. CLI11 would take -1 for the largest one, and 010 for 8.
CLI::Validator wholeNumber(std::uint64_t least);

/// An option that takes a wholeNumber(), or a list of them.
template <class Value>
CLI::Option* addWhole(CLI::App& command, const std::string& name, Value& value,
                      const std::string& description, std::uint64_t least = 0) {
  return command.add_option(name, value, description)->transform(wholeNumber(least))->type_name("N");
}

/// Returns those that have a path. Throws OutputError unless they are different places that can be written.
/// Where one is standard output, the console leaves that to it.
std::vector<Output> claimOutputs(std::vector<Output> outputs, Console& console);

struct InputArguments {
  LoadOptions options;
  /// Empty unless the user names them.
  std::optional<Weights> weights;
  bool poses = false;
  /// Edges as the user names them.
  std::vector<std::string> trusted;

  /// The options that decide the pairs that a file gives.
  void declarePairs(CLI::App& command);
  /// Those, --merge, --quaternions, --transposed and --reference.
  void declare(CLI::App& command);
  void declareWeights(CLI::App& command);
  CLI::Option* declarePoses(CLI::App& command, const std::string& description);
  void declareTrust(CLI::App& command);
  void declareRotations(CLI::App& command, const std::string& description);

  Input load(const std::string& file, Console& console, Purpose purpose = Purpose::Solving) const;
};

/// The option or positional `name`, and --output-format.
CLI::Option* declareOutput(CLI::App& command, const std::string& name, const std::string& description,
                           Output& output);

struct ReportArguments {
  bool json = false;
  bool list = false;
  bool no_findings = false;
  bool strict = false;
  /// For the JSON report.
  std::string path;

  /// --json, --list, --no-findings, --strict and --report.
  void declare(CLI::App& command);
  /// Without a path where none was asked for.
  Output output() const { return {path, std::string(kReportFormat)}; }
  void print(const Scene& scene, const Report& report, Console& console) const;
  Exit exitFor(const Report& report) const;
};

}  // namespace rotascope::cli
