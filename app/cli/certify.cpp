#include <memory>

#include "app/cli/arguments.h"
#include "rotascope/io/model.h"

namespace rotascope::cli {
namespace {

class CertifyCommand {
 public:
  explicit CertifyCommand(CLI::App& command) {
    command.add_option("FILE", file_, "A camera graph")->required()->type_name("");
    input_.declareRotations(command, "The rotations to judge; by default FILE's own");
    input_.declareWeights(command);
    input_.declareTrust(command);
    input_.declare(command);
    reporting_.declare(command);
  }

  Exit run(Console& console) const {
    reporting_.check();
    const auto [scene, graph, source] = input_.load(file_, console);
    Report report{.source = source, .graph = graph, .settings = {.weights = input_.weights}, .solved = false};
    Solution& solution = report.solution;
    const std::filesystem::path& given = input_.options.rotations;
    solution.world_from_camera = completeFileRotations(scene, given.empty() ? file_ : given.string());

    console.progress("Certifying");
    const Stopwatch watch;
    solution.certificate = certify(graph, solution.world_from_camera, console.interrupt());
    solution.seconds = watch.seconds();
    console.progress("Checking the data");
    checkData(scene, report, console.interrupt());
    console.progress("Explaining the result");
    explain(scene, reporting_.no_findings ? Depth::Figures : Depth::Findings, report, console.interrupt());
    reporting_.print(scene, report, console);
    reporting_.save(scene, report);
    return reporting_.exitFor(report);
  }

 private:
  std::string file_;
  InputArguments input_;
  ReportArguments reporting_;
};

}  // namespace

Action declareCertify(CLI::App& command) {
  return std::bind_front(&CertifyCommand::run, std::make_shared<CertifyCommand>(command));
}

}  // namespace rotascope::cli
