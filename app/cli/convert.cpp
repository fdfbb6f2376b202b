#include <memory>

#include "app/cli/arguments.h"

namespace rotascope::cli {
namespace {

class ConvertCommand {
 public:
  explicit ConvertCommand(CLI::App& command) {
    command.add_option("IN", file_, "A camera graph, or a file of rotations")->required()->type_name("");
    declareOutput(command, "OUT", "The file to write", output_)->required()->type_name("");
    input_.declareRotations(command, "Write these rotations in place of IN's own");
    input_.declareWeights(command);
    input_.declare(command);
  }

  Exit run(Console& console) const {
    if (output_.isReport())
      throw OutputError(output_.path, "a JSON report comes from solve, certify or info, not from convert");
    checkOutput(output_);
    const Input input = input_.load(file_, console, Purpose::Converting);
    console.warn(input.source.warnings);
    console.progress("Writing");
    console.warn(saveOutput(output_, input, nullptr, console.interrupt()));
    return Exit::Done;
  }

 private:
  std::string file_;
  InputArguments input_;
  Output output_;
};

}  // namespace

Action declareConvert(CLI::App& command) {
  return std::bind_front(&ConvertCommand::run, std::make_shared<ConvertCommand>(command));
}

}  // namespace rotascope::cli
