#include <memory>

#include "app/cli/arguments.h"

namespace rotascope::cli {
namespace {

class InfoCommand {
 public:
  explicit InfoCommand(CLI::App& command) {
    command.add_option("FILE", file_, "A camera graph")->required()->type_name("");
    input_.declareWeights(command);
    input_.declare(command);
    command.add_flag("--json", json_, "Print the description as JSON");
  }

  Exit run(Console& console) const {
    const auto [scene, graph, source, unedited] = input_.load(file_, console);
    console.warn(source.warnings);
    console.progress("Measuring the graph");
    const Survey found = survey(graph, source, console.interrupt());
    console.result(json_ ? toJson(scene, found, Console::jsonStyle()) : toText(scene, found));
    return Exit::Done;
  }

 private:
  std::string file_;
  InputArguments input_;
  bool json_ = false;
};

}  // namespace

Action declareInfo(CLI::App& command) {
  return std::bind_front(&InfoCommand::run, std::make_shared<InfoCommand>(command));
}

}  // namespace rotascope::cli
