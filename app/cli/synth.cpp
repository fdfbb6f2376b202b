#include <memory>

#include "app/cli/arguments.h"
#include "rotascope/io/export.h"
#include "rotascope/io/replacing.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/names.h"
#include "rotascope/synth/synthetic_scene.h"

namespace rotascope::cli {
namespace {

std::string kindsText() {
  std::string text = "Kinds, with their defaults:";
  for (const GeneratorInfo& kind : generators()) {
    text.append("\n  ").append(kind.name).append(12 - kind.name.size(), ' ').append(kind.description);
    text.append("\n              --cameras ").append(std::to_string(kind.default_cameras));
    text.append(" --noise-deg ").append(numberText(toDegrees(kind.default_noise_rad)));
    if (kind.links_label.empty()) continue;
    text.append(" --links ").append(std::to_string(kind.default_links)).append(" (").append(kind.links_label);
    text.append(")");
  }
  return text;
}

class SynthCommand {
 public:
  explicit SynthCommand(CLI::App& command) {
    command.footer(kindsText());
    command.add_option("KIND", options_.kind, "One of the kinds below, unless --graph is given")
        ->type_name("");
    addWhole(command, "--cameras", options_.cameras, "The number of cameras");
    command
        .add_option_function<double>(
            "--noise-deg", [this](double degrees) { options_.noise_rad = toRadians(degrees); },
            "The standard deviation of each edge's error angle")
        ->check(between(0, 360))
        ->type_name("X");
    addWhole(command, "--links", options_.links, "How densely the cameras are tied: see the kinds", 1)
        ->type_name("K");
    command
        .add_option("--outliers", options_.outlier_share, "The share of edges that are false, from 0 to 1")
        ->check(between(0, 1))
        ->type_name("SHARE");
    addWhole(command, "--seed", options_.seed, "The same seed gives the same scene")->capture_default_str();
    command
        .add_option("--wound", options_.wound_turns,
                    "Write rotations wound this many times, not the ground truth")
        ->type_name("TURNS");
    declareOutput(command, "-o,--output", "The file to write, with the ground truth as its rotations",
                  output_)
        ->required();

    CLI::Option* graph =
        command
            .add_option("--graph", graph_file_,
                        "Put synthetic measurements on the pairs of this file, in place of a kind")
            ->type_name("FILE")
            ->needs("--noise-deg")
            ->excludes("KIND", "--cameras", "--links", "--wound");
    input_.declarePairs(command);
    for (const char* name : {"--format", "--min-shared-points", "--keep-focal-lengths"})
      command.get_option(name)->needs(graph);
  }

  Exit run(Console& console) const {
    if (options_.kind.empty() && graph_file_.empty()) {
      throw std::invalid_argument("name a kind (" + namesText(generators()) + "), or give --graph FILE");
    }
    if (options_.links && generatorNamed(options_.kind).links_label.empty()) {
      throw std::invalid_argument("--links means nothing for " + options_.kind);
    }
    checkExport(output_.path, {output_.format});
    auto [scene, false_edges] = generate(console);
    if (scene.file_rotations.empty()) scene.file_rotations = scene.reference_rotations;
    scene.positions_beside_reference = scene.positions;
    console.progress("Writing");
    console.warn(exportScene(output_.path, scene, scene.graph, {}, {output_.format}, console.interrupt()));
    if (!graph_file_.empty()) {
      console.warn(std::vector{
          "The measurements are synthetic, with " + countText(false_edges.size(), "outlier") + " among " +
          countText(scene.graph.edgeCount(), "edge") + ". Only the pairs are from " + graph_file_ + "."});
    }
    return Exit::Done;
  }

 private:
  SyntheticScene generate(Console& console) const {
    if (graph_file_.empty()) {
      console.progress("Generating");
      return synthesizeWithFalseEdges(options_, console.interrupt());
    }
    const Input input = input_.load(graph_file_, console, Purpose::Describing);
    refuseToReplace(input.scene().input_files, output_.path);
    console.warn(input.source.warnings);
    console.progress("Generating");
    return synthesizeOnGraph(input.scene(),
                             {options_.noise_rad.value_or(0), options_.outlier_share, options_.seed},
                             console.interrupt());
  }

  SynthOptions options_{.kind = {}};
  std::string graph_file_;
  InputArguments input_;
  Output output_;
};

}  // namespace

Action declareSynth(CLI::App& command) {
  return std::bind_front(&SynthCommand::run, std::make_shared<SynthCommand>(command));
}

}  // namespace rotascope::cli
