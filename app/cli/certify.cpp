#include <memory>

#include "app/cli/arguments.h"
#include "rotascope/edit/edits.h"
#include "rotascope/io/model.h"
#include "rotascope/scene/wording.h"

namespace rotascope::cli {
namespace {

/// Without the components for which there is no rotation at all.
Input solvedPart(Input input) {
  const std::vector<CameraIndex> unsolved = camerasOfUnsolvedComponents(input.scene);
  if (unsolved.empty()) return input;
  input.source.warnings.push_back("Only the components that have rotations are judged. That leaves out " +
                                  countText(unsolved.size(), "camera") + " of " +
                                  groupedText(input.graph.cameraCount()) + ".");
  const Edit edit = DisableCameras{unsolved};
  EditedScene part = applyEdits(input.scene, {&edit, 1});
  std::vector<double> weights;
  for (const EdgeIndex edge : part.base_edges) weights.push_back(input.graph.edges()[edge].weight);
  return {std::move(part.scene), part.graph.withWeights(weights), std::move(input.source)};
}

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
    claimOutputs({reporting_.path}, console);
    input_.refuseToReplace(file_, {reporting_.path});
    reporting_.check();
    const auto [scene, graph, source, unedited] = solvedPart(input_.load(file_, console));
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
