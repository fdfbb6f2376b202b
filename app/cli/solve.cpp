#include <algorithm>
#include <iterator>
#include <map>
#include <memory>
#include <new>
#include <utility>

#include "app/cli/arguments.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"

namespace rotascope::cli {
namespace {

class SolveCommand {
 public:
  explicit SolveCommand(CLI::App& command) {
    command.add_option("FILE", files_, "A camera graph. Several give one row or JSON line each")
        ->required()
        ->type_name("");
    CLI::Option* poses = input_.declarePoses(command, "Solve for rotations and positions together");
    command
        .add_flag(
            "--refine", settings_.refine,
            "Go on from the proven optimum to the minimum of the file's own χ². This step is not proven")
        ->needs(poses);
    declareSettings(command);
    input_.declareWeights(command);
    input_.declareTrust(command);
    input_.declareRotations(command, "Start from these rotations; implies --init file");
    input_.declare(command);
    declareOutput(command, "-o,--output",
                  "Write the result. A name ending in .json gets the report, and .rotascope a project",
                  output_);
    command
        .add_flag("--keep-vertices", output_.keeps_poses,
                  "Write the input's own poses as they were, and change only its edges")
        ->needs("--output");
    command
        .add_option("--kept-pairs", kept_pairs_,
                    "List the pairs that are not rejected, as COLMAP and hloc read it")
        ->type_name("FILE");
    command.add_option("--rejected-pairs", rejected_pairs_, "List the rejected pairs likewise")
        ->type_name("FILE");
    reporting_.declare(command);
  }

  Exit run(Console& console) {
    settings_.poses = input_.poses;
    if (!input_.options.rotations.empty()) {
      if (settings_.start != Start::Default && settings_.start != Start::Given) {
        throw std::invalid_argument("--rotations gives the start, so --init can only be file");
      }
      settings_.start = Start::Given;
    }
    if (files_.size() == 1) return solveOne(console);
    if (!output_.path.empty() || !reporting_.path.empty() || !kept_pairs_.empty() ||
        !rejected_pairs_.empty()) {
      throw std::invalid_argument("--output and --report take one input file, as do the lists of pairs");
    }
    return solveMany(console);
  }

 private:
  void declareSettings(CLI::App& command) {
    std::map<std::string, Start> starts;
    for (const Start start : {Start::Chordal, Start::Tree, Start::Random, Start::Given})
      starts.emplace(nameOf(start), start);
    std::vector<std::string> names;
    std::string descriptions;
    for (const SolverInfo& solver : solvers()) {
      names.emplace_back(solver.name);
      descriptions.append(descriptions.empty() ? "" : "\n")
          .append(solver.name)
          .append(": ")
          .append(solver.title);
    }
    command.add_option("--solver", settings_.solver, descriptions)
        ->check(CLI::IsMember(names))
        ->type_name("S")
        ->capture_default_str();
    command
        .add_option_function<std::string>(
            "--init", [this, starts](const std::string& name) { settings_.start = starts.at(name); },
            "The starting rotations; by default the solver's own choice")
        ->check(CLI::IsMember(starts))
        ->type_name("I");
    addWhole(command, "--seed", settings_.seed, "For random starts and rounding")->capture_default_str();
    CLI::Option* robust = command.add_flag("--robust", settings_.robust,
                                           "Find the false edges, solve without them, and list them");
    command
        .add_option_function<double>(
            "--robust-scale-deg",
            [this](double degrees) {
              settings_.robust_scale_rad = toRadians(degrees);
              settings_.robust_scale_from_data = false;
            },
            "Reject the edges beyond three times this. By default the data's own noise decides")
        ->check(between(0.001, 180))
        ->type_name("X")
        ->needs(robust);
    command
        .add_option_function<double>(
            "--time-limit", [this](double seconds) { settings_.time_limit_seconds = seconds; },
            "Stop the solver then, and report the best so far")
        ->check(between(0, 1e9))
        ->type_name("SECONDS");
  }

  Report solveWithProgress(const Input& input, Console& console) const {
    const Observer observer = [&, since = Stopwatch()](const Iterate& iterate) mutable {
      if (since.seconds() < 0.1) return;
      since = {};
      console.progress("Solving: iteration " + std::to_string(iterate.index()) + ", rank " +
                       std::to_string(iterate.rank()) + ", objective " + numberText(iterate.objective(), 9));
    };
    console.progress("Solving");
    return solveInput(input, settings_, {}, {console.showsProgress() ? observer : Observer()},
                      console.interrupt());
  }

  void explainBriefly(bool briefly, const Scene& scene, Report& report, Console& console) const {
    // Whoever sets a time limit does not want to wait for trial solves after it.
    briefly = briefly || reporting_.no_findings || report.solution.ending == Ending::TimeLimit;
    console.progress("Explaining the result");
    explain(scene, briefly ? Depth::Figures : Depth::Findings, report, console.interrupt());
  }

  Exit solveOne(Console& console) {
    if (output_.isReport() && !reporting_.path.empty())
      throw std::invalid_argument("--output and --report both name the report");
    const std::vector<Output> outputs = claimOutputs(
        {{kept_pairs_, "pairs"}, {rejected_pairs_, "rejected-pairs"}, output_, reporting_.output()}, console);
    const Input input = input_.load(files_[0], console);
    for (const Output& output : outputs) checkOutput(output, input);
    Report report = solveWithProgress(input, console);
    explainBriefly(false, input.scene(), report, console);
    // The report comes last, so that it says what the other outputs hold.
    try {
      for (const Output& output : outputs) {
        console.progress("Writing");
        std::ranges::move(saveOutput(output, input, &report), std::back_inserter(report.source.warnings));
      }
    } catch (const OutputError&) {
      // The verdict is worth having even if the disk is full.
      reporting_.print(input.scene(), report, console);
      throw;
    }
    reporting_.print(input.scene(), report, console);
    return reporting_.exitFor(report);
  }

  Exit solveAsRow(const std::string& file, Console& console) const {
    std::string failure;
    try {
      const Input input = input_.load(file, console);
      const Scene& scene = input.scene();
      Report report = solveWithProgress(input, console);
      explainBriefly(!reporting_.json, scene, report, console);
      for (const std::string& warning : report.source.warnings) {
        console.warn(std::vector{warning.starts_with(file) ? warning
                                                           : std::string(file).append(": ").append(warning)});
      }
      console.result(reporting_.json ? toJson(scene, report, JsonStyle::OneLine) : tableRow(report));
      return reporting_.exitFor(report);
    } catch (const Cancelled&) {
      return Exit::NotCertified;
    } catch (const InputError& error) {
      failure = error.what();
    } catch (const std::bad_alloc&) {
      failure = file + ": out of memory";
    } catch (const std::exception& error) {
      failure = std::string_view(error.what()).starts_with(file) ? error.what() : file + ": " + error.what();
    }
    console.error(failure);
    console.result(reporting_.json ? failureJson(file, failure, JsonStyle::OneLine) : failureRow(file));
    return Exit::BadInput;
  }

  Exit solveMany(Console& console) const {
    if (!reporting_.json) console.result(tableHeader());
    Exit worst = Exit::Done;
    for (const std::string& file : files_) {
      if (console.interrupt().stop_requested()) {
        console.error("interrupted before " + file);
        return std::max(worst, Exit::NotCertified);
      }
      worst = std::max(worst, solveAsRow(file, console));
    }
    return worst;
  }

  std::vector<std::string> files_;
  SolveSettings settings_;
  InputArguments input_;
  Output output_;
  std::string kept_pairs_;
  std::string rejected_pairs_;
  ReportArguments reporting_;
};

}  // namespace

Action declareSolve(CLI::App& command) {
  return std::bind_front(&SolveCommand::run, std::make_shared<SolveCommand>(command));
}

}  // namespace rotascope::cli
