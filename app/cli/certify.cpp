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
    input_.declarePoses(command, "Judge rotations and positions together");
    input_.declareWeights(command);
    input_.declareTrust(command);
    input_.declare(command);
    reporting_.declare(command);
  }

  Exit run(Console& console) const {
    const std::vector<Output> outputs = claimOutputs({reporting_.output()}, console);
    const Input input = solvedPart(input_.load(file_, console));
    for (const Output& output : outputs) checkOutput(output, input);
    const Scene& scene = input.scene();
    const std::filesystem::path& given = input_.options.rotations;
    console.progress("Certifying, and checking the data");
    const Rotations rotations = completeFileRotations(scene, given.empty() ? file_ : given.string());
    Report report = input_.poses ? judgePoses(input, rotations, {}, console.interrupt())
                                 : judgeInput(input, rotations, console.interrupt());
    console.progress("Explaining the result");
    explain(scene, reporting_.no_findings ? Depth::Figures : Depth::Findings, report, console.interrupt());
    reporting_.print(scene, report, console);
    for (const Output& output : outputs) saveOutput(output, input, &report);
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
