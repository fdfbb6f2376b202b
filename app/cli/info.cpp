#include <memory>

#include "app/cli/arguments.h"

namespace rotascope::cli {
namespace {

class InfoCommand {
 public:
  explicit InfoCommand(CLI::App& command) {
    command.add_option("FILE", file_, "A camera graph, or its pairs alone")->required()->type_name("");
    input_.declareWeights(command);
    input_.declare(command);
    command.add_flag("--json", json_, "Print the description as JSON");
    command.add_flag("--no-findings", no_findings_, "Leave out the weak cameras and the pairs worth adding");
  }

  Exit run(Console& console) const {
    const Input input = input_.load(file_, console, Purpose::Describing);
    const Scene& scene = input.scene();
    console.warn(input.source.warnings);
    console.progress("Measuring the graph");
    Survey found = survey(input.graph(), input.source, console.interrupt());
    if (!no_findings_)
      found.findings = diagnoseGraph(scene, input.graph(), found.connectivity, console.interrupt());
    console.result(json_ ? toJson(scene, found, Console::jsonStyle()) : toText(scene, found));
    return Exit::Done;
  }

 private:
  std::string file_;
  InputArguments input_;
  bool json_ = false;
  bool no_findings_ = false;
};

}  // namespace

Action declareInfo(CLI::App& command) {
  return std::bind_front(&InfoCommand::run, std::make_shared<InfoCommand>(command));
}

}  // namespace rotascope::cli
