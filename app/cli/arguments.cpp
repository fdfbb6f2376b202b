#include "app/cli/arguments.h"

#include <charconv>
#include <map>
#include <set>

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/formats.h"
#include "rotascope/scene/lookup.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/memory.h"

namespace rotascope::cli {
namespace {

template <typename Number>
std::optional<Number> parseWhole(const std::string& text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

CLI::Validator formatThat(bool (*able)(const FormatAbilities&)) {
  std::vector<std::string> names;
  for (const Format& format : formats()) {
    if (able(format.can)) names.emplace_back(format.name);
  }
  return CLI::Validator(CLI::IsMember(names));
}

Input withTrust(const Input& input, std::span<const std::string> names) {
  TrustEdges trust;
  for (const std::string& name : names) {
    const std::vector<EdgeIndex> edges = edgesNamed(input.scene(), name);
    if (edges.empty())
      throw InputError(input.source.file,
                       "--trust: there is no edge \"" + name + "\"; name two cameras, as in 15-34");
    trust.edges.insert(trust.edges.end(), edges.begin(), edges.end());
  }
  return withEdit(input, trust);
}

}  // namespace

CLI::Validator between(double least, double most) {
  return {[=](const std::string& text) -> std::string {
            const std::optional<double> value = parseWhole<double>(text);
            if (value && *value >= least && *value <= most) return {};
            return text + " is not a number from " + numberText(least) + " to " + numberText(most);
          },
          ""};
}

CLI::Validator wholeNumber(std::uint64_t least) {
  return {[=](std::string& text) -> std::string {
            const std::optional<std::uint64_t> value = parseWhole<std::uint64_t>(text);
            if (!value || *value < least)
              return text + " is not a whole number of at least " + std::to_string(least);
            text = std::to_string(*value);
            return {};
          },
          ""};
}

std::vector<Output> claimOutputs(std::vector<Output> outputs, Console& console) {
  std::erase_if(outputs, [](const Output& output) { return output.path.empty(); });
  std::set<std::filesystem::path> claimed;
  for (const Output& output : outputs) {
    const std::filesystem::path& path = output.path;
    std::error_code ignored;
    const bool is_stream = isStandardOutput(path);
    const std::filesystem::path place =
        is_stream ? "-" : weakly_canonical(std::filesystem::absolute(path), ignored);
    if (!is_character_file(place, ignored) && !place.empty() && !claimed.insert(place).second)
      throw OutputError(path, "two outputs would go there");
    if (is_stream) console.yieldStandardOutput();
    checkOutput(output);
  }
  return outputs;
}

void InputArguments::declarePairs(CLI::App& command) {
  command.add_option("--format", options.format, "The input's format, where its content does not tell")
      ->check(formatThat([](const FormatAbilities& can) { return can.reads_graph || can.reads_rotations; }))
      ->type_name("F");
  addWhole(command, "--min-shared-points", options.min_shared_points,
           "For data.mat: the points that two cameras must share to get an edge",
           LoadOptions::kFewestSharedPoints)
      ->capture_default_str();
  command.add_flag("--keep-focal-lengths", options.keep_focal_lengths,
                   "For a COLMAP database: use its focal lengths even where they are guesses");
}

void InputArguments::declare(CLI::App& command) {
  declarePairs(command);
  command
      .add_option_function<std::vector<std::string>>(
          "--merge",
          [this](const std::vector<std::string>& paths) { options.merge.assign(paths.begin(), paths.end()); },
          "Further pose graphs to join to the input, such as other robots'")
      ->type_name("FILE");
  command
      .add_option_function<std::string>(
          "--quaternions",
          [this](const std::string& order) {
            options.quaternion_order = order == "wxyz" ? QuaternionOrder::Wxyz : QuaternionOrder::Xyzw;
          },
          "The order of the input's quaternions, where it is not its format's")
      ->check(CLI::IsMember({"wxyz", "xyzw"}))
      ->type_name("ORDER");
  command.add_flag("--transposed", options.transposed, "Read each edge the other way round");
  command
      .add_option_function<std::string>(
          "--reference", [this](const std::string& path) { options.reference = path; },
          "Rotations to compare with, such as a COLMAP model")
      ->type_name("FILE");
}

void InputArguments::declareWeights(CLI::App& command) {
  std::map<std::string, Weights> choices;
  for (const Weights choice : {Weights::Unit, Weights::File, Weights::Precision})
    choices.emplace(nameOf(choice), choice);
  command
      .add_option_function<std::string>(
          "--weights", [this, choices](const std::string& name) { weights = choices.at(name); },
          "1 for each edge (the default), the weights that the file implies, or the precision of each pair's "
          "matches")
      ->check(CLI::IsMember(choices))
      ->type_name("W");
}

CLI::Option* InputArguments::declarePoses(CLI::App& command, const std::string& description) {
  return command.add_flag("--poses", poses,
                          description + ", under the file's information unless --weights is given");
}

void InputArguments::declareTrust(CLI::App& command) {
  command
      .add_option("--trust", trusted, "Never suspect or reject this edge, named as in 15-34. May be repeated")
      ->allow_extra_args(false)
      ->type_name("EDGE");
}

void InputArguments::declareRotations(CLI::App& command, const std::string& description) {
  command
      .add_option_function<std::string>(
          "--rotations", [this](const std::string& path) { options.rotations = path; }, description)
      ->type_name("FILE");
}

Input InputArguments::load(const std::string& file, Console& console, Purpose purpose) const {
  const LoadProgress progress = [&](std::string_view stage, std::optional<double> fraction) {
    console.progress(std::string(stage) +
                     (fraction ? ", " + std::to_string(std::lround(100 * *fraction)) + "%" : ""));
  };
  console.progress("Loading");
  const std::jthread toucher = touchHeapAheadOf(file);
  Input input =
      loadInput(file, purpose, options, weights.value_or(Weights::Unit), progress, console.interrupt());
  if (const auto why = poses ? whyNoPoses(input.scene()) : std::nullopt)
    throw InputError(file, *why + ", by leaving out --poses");
  input.has_named_weights = weights.has_value();
  if (poses) input = withPoseWeights(input);
  std::vector<std::string>& warnings = input.source.warnings;
  if (input.hints.convention) {
    warnings.push_back(input.hints.convention->message() + (options.transposed
                                                                ? " Leave out --transposed to switch."
                                                                : " Use --transposed to switch."));
  }
  if (input.hints.better_quaternion_order) {
    warnings.push_back(std::string("Use --quaternions ") +
                       (input.hints.better_quaternion_order == QuaternionOrder::Wxyz ? "wxyz" : "xyzw") +
                       " to read them so.");
  }
  return trusted.empty() ? std::move(input) : withTrust(input, trusted);
}

CLI::Option* declareOutput(CLI::App& command, const std::string& name, const std::string& description,
                           Output& output) {
  CLI::Option* option = command
                            .add_option_function<std::string>(
                                name, [&output](const std::string& path) { output.path = path; }, description)
                            ->type_name("FILE");
  command.add_option("--output-format", output.format, "The output's format, where its name does not tell")
      ->check(formatThat([](const FormatAbilities& can) { return can.writes(); }))
      ->type_name("F")
      ->needs(option);
  return option;
}

void ReportArguments::declare(CLI::App& command) {
  command.add_flag("--json", json, "Print the report as JSON");
  command.add_option("--report", path, "Also write the JSON report to a file")->type_name("FILE");
  command.add_flag("--list", list,
                   "List every suspect or rejected edge and camera error, not only the worst");
  command.add_flag("--strict", strict, "Exit with 0 only if the data are consistent or cleaned, too");
  command.add_flag("--no-findings", no_findings,
                   "Leave out the diagnosis, which takes longer than the solve");
}

void ReportArguments::print(const Scene& scene, const Report& report, Console& console) const {
  console.warn(report.source.warnings);
  console.result(json ? toJson(scene, report, Console::jsonStyle())
                      : toText(scene, report, list ? Listing::All : Listing::Worst));
}

Exit ReportArguments::exitFor(const Report& report) const {
  const Solution& solution = report.solution;
  const bool data_pass = solution.consistency && solution.consistency->passes();
  return solution.certificate.status == Status::Certified && (data_pass || !strict) ? Exit::Done
                                                                                    : Exit::NotCertified;
}

}  // namespace rotascope::cli
