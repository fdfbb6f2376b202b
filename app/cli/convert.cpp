#include <memory>

#include "app/cli/arguments.h"

namespace rotascope::cli {
namespace {

class ConvertCommand {
 public:
  explicit ConvertCommand(CLI::App& command) {
    command.add_option("IN", file_, "A camera graph, or a file of rotations")->required()->type_name("");
    output_.declare(command, "OUT", "The file to write")->required()->type_name("");
    input_.declareRotations(command, "Write these rotations in place of IN's own");
    input_.declareWeights(command);
    input_.declare(command);
  }

  Exit run(Console& console) const {
    if (output_.namesReport()) {
      throw OutputError(output_.path, "a JSON report comes from solve, certify or info, not from convert");
    }
    checkExport(output_.path, output_.options);
    const Input input = input_.load(file_, console, loadForConversion);
    console.warn(input.source.warnings);
    console.progress("Writing");
    console.warn(exportInput(output_.path, output_.options.format, input, nullptr, console.interrupt()));
    return Exit::Done;
  }

 private:
  std::string file_;
  InputArguments input_;
  OutputArguments output_;
};

}  // namespace

Action declareConvert(CLI::App& command) {
  return std::bind_front(&ConvertCommand::run, std::make_shared<ConvertCommand>(command));
}

}  // namespace rotascope::cli
