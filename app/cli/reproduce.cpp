#include <memory>

#include "app/cli/arguments.h"
#include "rotascope/experiments/cycle_table.h"
#include "rotascope/experiments/file_table.h"
#include "rotascope/experiments/phase_diagram.h"
#include "rotascope/experiments/restarts.h"
#include "rotascope/io/atomic_file.h"
#include "rotascope/io/replacing.h"
#include "rotascope/scene/wording.h"

namespace rotascope::cli {
namespace {

void addDegrees(CLI::App& command, const std::string& name, double& angle_rad,
                const std::string& description) {
  const auto set = [&angle_rad](double degrees) { angle_rad = toRadians(degrees); };
  command.add_option_function<double>(name, set, description)
      ->check(between(0, 360))
      ->type_name("X")
      ->default_str(numberText(toDegrees(angle_rad)));
}

class ReproduceCommand {
 public:
  explicit ReproduceCommand(CLI::App& command) {
    command.require_subcommand(0, 1);
    declarePhase(add(command, "phase", "Where each proof holds, by noise and connectivity",
                     &ReproduceCommand::runPhase));
    declareRestarts(add(command, "restarts", "The local minima that lm finds from random starts",
                        &ReproduceCommand::runRestartsOfFile));
    declareTable1(
        add(command, "table1", "The paper's Table 1: solvers on noisy cycles", &ReproduceCommand::runTable1));
    declareTable2(
        add(command, "table2", "The paper's Table 2, for the given files", &ReproduceCommand::runTable2));
  }

  Exit run(Console& console) {
    if (chosen_ == nullptr) throw std::invalid_argument("name an experiment: " + names_);
    // Like a report, they are no format of scenes. A place that cannot be written should not cost a whole
    // run.
    outputs_ = claimOutputs(
        {{csv_path_, std::string(kReportFormat)}, {figure_path_, std::string(kReportFormat)}}, console);
    protect({});
    return (this->*chosen_)(console);
  }

 private:
  using Experiment = Exit (ReproduceCommand::*)(Console&);

  CLI::App& add(CLI::App& parent, const std::string& name, const std::string& summary,
                Experiment experiment) {
    CLI::App& command = *parent.add_subcommand(name, summary);
    names_.append(names_.empty() ? "" : ", ").append(name);
    command.callback([this, experiment] { chosen_ = experiment; });
    addWhole(command, "--seed", seed_, "The same seed gives the same results")->capture_default_str();
    command.add_option("--csv", csv_path_, "Write the rows with all digits")->type_name("OUT.csv");
    command.add_option("--figure", figure_path_, "Write the figure")
        ->check(
            [](const std::string& path) { return path.ends_with(".svg") ? "" : "the name must end in .svg"; })
        ->type_name("OUT.svg");
    return command;
  }

  void declarePhase(CLI::App& command) {
    addWhole(command, "--cameras", grid_.cameras, "The cameras of each orbit")->capture_default_str();
    addWhole(command, "--noise-levels", grid_.noise_levels, "The grid's rows")->capture_default_str();
    addWhole(command, "--link-levels", grid_.link_levels, "Its columns, from a cycle to a complete graph")
        ->capture_default_str();
    addDegrees(command, "--min-noise-deg", grid_.least_noise_rad, "The noise of the lowest row");
    addDegrees(command, "--max-noise-deg", grid_.most_noise_rad, "The noise of the highest row");
  }

  void declareRestarts(CLI::App& command) {
    command.add_option("FILE", file_, "The camera graph")->required()->type_name("");
    addWhole(command, "--runs", restarts_.runs, "The number of random starts")->capture_default_str();
    input_.declare(command);
    input_.declareWeights(command);
    command.footer("To get a minimum again: rotascope-cli solve FILE --solver lm --init random --seed SEED");
  }

  void declareTable1(CLI::App& command) {
    command.add_flag("--quick", quick_, "Two sizes and fewer runs, for a result within seconds");
    addWhole(command, "--cameras", cycle_cameras_, "The sizes, in place of 20,50,100,200")->delimiter(',');
    addWhole(command, "--runs", runs_, "For each size and noise, in place of 50");
    addWhole(command, "--csdp-runs", csdp_runs_, "Let CSDP take part in only so many of them, or in none");
  }

  void declareTable2(CLI::App& command) {
    command.add_option("FILE", files_, "The camera graphs")->required()->type_name("");
    addWhole(command, "--runs", table2_.runs, "The runs that each time is the mean of")
        ->capture_default_str();
    command.add_option("--time-limit", table2_.time_limit_seconds, "For each run")
        ->check(between(0, 1e9))
        ->type_name("SECONDS")
        ->capture_default_str();
    command.add_flag_callback(
        "--no-csdp", [this] { table2_.with_csdp = false; }, "Leave CSDP out");
    input_.declare(command);
  }

  void protect(std::span<const InputFile> inputs) const {
    for (const Output& output : outputs_) refuseToReplace(inputs, output.path);
  }

  static auto progressOn(Console& console) {
    console.progress("Running");
    return [&console](const auto& /*so_far*/, double fraction) {
      console.progress("Running: " + std::to_string(static_cast<int>(100 * fraction)) + "%");
    };
  }

  /// After Ctrl-C it prints what is done, and writes no file.
  template <class Results>
  Exit conclude(const Results& results, const std::string& text, Console& console) const {
    console.result(text);
    if (console.interrupt().stop_requested()) {
      console.error("interrupted: the results are incomplete, and no file was written");
      return Exit::NotCertified;
    }
    if (!csv_path_.empty()) writeFileAtomically(csv_path_, toCsv(toTable(results)));
    if (!figure_path_.empty()) writeFileAtomically(figure_path_, toSvg(toFigure(results, {})));
    return Exit::Done;
  }

  Exit runPhase(Console& console) {
    grid_.seed = seed_;
    const experiments::PhaseDiagram diagram =
        runPhaseDiagram(grid_, progressOn(console), console.interrupt());
    return conclude(diagram, toCharacters(diagram), console);
  }

  Exit runRestartsOfFile(Console& console) {
    restarts_.seed = seed_;
    const Input input = input_.load(file_, console);
    protect(input.scene().input_files);
    console.warn(input.source.warnings);
    const experiments::Restarts restarts =
        runRestarts(input.graph(), restarts_, progressOn(console), console.interrupt());
    return conclude(restarts, toMarkdown(toTable(restarts)), console);
  }

  Exit runTable1(Console& console) {
    experiments::CycleOptions options =
        quick_ ? experiments::CycleOptions::quick() : experiments::CycleOptions();
    if (!cycle_cameras_.empty()) options.cameras = cycle_cameras_;
    options.runs = runs_.value_or(options.runs);
    options.csdp_runs = csdp_runs_.value_or(options.csdp_runs);
    options.seed = seed_;
    const experiments::CycleTable table = runCycleTable(options, progressOn(console), console.interrupt());
    return conclude(table, toMarkdown(toTable(table)), console);
  }

  Exit runTable2(Console& console) {
    table2_.files.assign(files_.begin(), files_.end());
    // A file that cannot be read gives no row's inputs.
    for (const std::string& file : files_) protect(std::vector{inputFileAt(file, InputFile::Role::Graph)});
    table2_.load = input_.options;
    table2_.seed = seed_;
    const experiments::FileTable table = runFileTable(table2_, progressOn(console), console.interrupt());
    for (const experiments::FileRow& row : table.rows) protect(row.input_files);
    Exit status = conclude(table, toMarkdown(toTable(table)), console);
    for (const experiments::FileRow& row : table.rows) {
      console.warn(row.warnings);
      if (row.figures) continue;
      console.error(row.error);
      status = Exit::BadInput;
    }
    return status;
  }

  std::string names_;
  Experiment chosen_ = nullptr;
  std::uint64_t seed_ = 1;
  std::string csv_path_;
  std::string figure_path_;
  std::vector<Output> outputs_;
  InputArguments input_;

  experiments::PhaseGrid grid_;

  std::string file_;
  experiments::RestartOptions restarts_;

  bool quick_ = false;
  std::vector<std::size_t> cycle_cameras_;
  std::optional<std::size_t> runs_;
  std::optional<std::size_t> csdp_runs_;

  std::vector<std::string> files_;
  experiments::FileOptions table2_;
};

}  // namespace

Action declareReproduce(CLI::App& command) {
  return std::bind_front(&ReproduceCommand::run, std::make_shared<ReproduceCommand>(command));
}

}  // namespace rotascope::cli
