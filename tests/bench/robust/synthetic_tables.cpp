#include <cstdio>
#include <nlohmann/json.hpp>

#include "rotascope/geometry/random.h"
#include "rotascope/synth/generators.h"
#include "tests/bench/robust/tables.h"
#include "tests/bench/support/measure.h"
#include "tests/support/aligned_errors.h"

namespace rotascope::bench {
namespace {

/// The same graph with an independent normal error about each axis, in place of the paper's noise.
Scene withGaussianNoise(Scene scene, double sigma_rad, std::uint64_t seed) {
  Random random(~seed);
  std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
  for (Edge& edge : edges) {
    const Vector3 error{random.normal(), random.normal(), random.normal()};
    edge.i_from_j = scene.reference_rotations[edge.i].value().inverse() *
                    scene.reference_rotations[edge.j].value() * Rotation::fromAxisAngle(sigma_rad * error);
  }
  scene.graph = CameraGraph(scene.graph.cameraCount(), std::move(edges));
  return scene;
}

void printCliRow(const std::string& name, std::vector<std::string> synth, bool robust) {
  const TemporaryFolder folder;
  const std::string file = folder.path() / "scene.g2o";
  synth.insert(synth.begin(), {cliPath(), "synth", "-o", file});
  runProcess(synth);
  std::vector<std::string> command{cliPath(), "solve", file, "--json", "--no-findings", "--reference", file};
  if (robust) command.emplace_back("--robust");
  const ProcessRun run = runProcess(command);
  const nlohmann::json report = nlohmann::json::parse(run.output);
  std::printf("| %s | %s, %s | %.2f° | %.3f | %.3f | %.2f | %.0f |\n", name.c_str(),
              report["status"].get<std::string>().c_str(),
              report["consistency"]["status"].get<std::string>().c_str(),
              report["reference_error_deg"]["median"].get<double>(), report["seconds"]["solve"].get<double>(),
              report["seconds"]["check"].get<double>(), run.seconds, run.peak_megabytes);
}

}  // namespace

void printSyntheticOutliers(const std::filesystem::path& /*data*/, std::uint64_t first_seed) {
  constexpr int kSeeds = 10;
  std::puts(
      "| Synthetic graphs | Outliers | Runs | Right | Of them passed | Wrong | Of them passed | Passed "
      "without `--robust` |\n|---|--:|--:|--:|--:|--:|--:|--:|");
  for (const std::string kind : {"sequential", "orbit", "random", "grid", "trajectory", "facade"}) {
    std::vector<std::optional<std::size_t>> all_links{std::nullopt};
    if (kind == "sequential" || kind == "orbit") all_links = {2, 3, 5, 10};
    if (kind == "random") all_links = {4, 8, 16, 32};
    for (const double share :
         kind == "facade" ? std::vector{0.1, 0.2, 0.3} : std::vector{0.1, 0.3, 0.5, 0.7}) {
      // Right and wrong runs, and of each those that were called consistent or cleaned.
      std::array<int, 2> runs{};
      std::array<int, 2> passed{};
      int plain_passed = 0;
      std::uint64_t seed = first_seed;
      for (const std::optional<std::size_t> links : all_links) {
        for (const std::size_t cameras : {40, 150}) {
          for (int repeat = 0; repeat < kSeeds; ++repeat, ++seed) {
            // A trajectory has ten times the cameras, and a tenth of the noise in each step.
            const std::size_t steps = kind == "trajectory" ? 10 : 1;
            const Scene scene =
                synthesize({kind, steps * cameras, toRadians(std::array{0.5, 2.0, 4.0}[seed % 3] / steps),
                            links, share, seed});
            const Solution solution = solveScene(scene, true);
            const bool wrong =
                test::alignedErrors(solution.world_from_camera, scene.reference_rotations).max > 30;
            ++runs[wrong];
            passed[wrong] += solution.consistency.value().passes();
            plain_passed += checkConsistency(scene.graph, edgeEvidence(scene)).passes();
          }
        }
      }
      std::printf("| `%s` | %.0f%% | %d | %d | %d | %d | %d | %d |\n", kind.c_str(), 100 * share,
                  runs[0] + runs[1], runs[0], passed[0], runs[1], passed[1], plain_passed);
    }
  }
}

void printSyntheticClean(const std::filesystem::path& /*data*/, std::uint64_t first_seed) {
  constexpr int kSeeds = 20;
  std::puts(
      "| Clean synthetic graphs | Runs of each | With a suspect edge: Gaussian noise | The paper's noise | "
      "With a camera in doubt: Gaussian noise | The paper's noise |\n|---|--:|--:|--:|--:|--:|");
  for (const GeneratorInfo& generator : generators()) {
    std::array<int, 2> with_suspect{};
    std::array<int, 2> with_doubt{};
    int runs = 0;
    for (const std::size_t cameras : {6, 15, 40, 150}) {
      for (int repeat = 0; repeat < kSeeds; ++repeat, ++runs) {
        const std::uint64_t seed = first_seed + runs;
        const double noise_rad = toRadians(std::array{0.1, 1.0, 2.0, 5.0}[seed % 4]);
        const Scene paper = synthesize(
            {std::string(generator.name), std::max(cameras, generator.min_cameras), noise_rad, {}, 0, seed});
        for (int noise = 0; noise < 2; ++noise) {
          const Scene scene = noise == 0 ? withGaussianNoise(paper, noise_rad / std::sqrt(3), seed) : paper;
          const Consistency plain = checkConsistency(scene.graph, edgeEvidence(scene));
          const Consistency robust = solveScene(scene, true).consistency.value();
          with_suspect[noise] += !plain.suspect_edges.empty() || !robust.suspect_edges.empty();
          with_doubt[noise] += !plain.doubtful_groups.empty() || !robust.doubtful_groups.empty();
        }
      }
    }
    std::printf("| `%s` | %d | %d | %d | %d | %d |\n", generator.name.data(), runs, with_suspect[0],
                with_suspect[1], with_doubt[0], with_doubt[1]);
  }
}

void printAtScale(const std::filesystem::path& data, std::uint64_t first_seed) {
  std::puts(
      "| Synthetic measurements on | Verdicts | Median error | Solve, s | Check, s | Whole command, s | "
      "Peak, MB |\n|---|---|--:|--:|--:|--:|--:|");
  const std::string seed = std::to_string(first_seed);
  if (const std::filesystem::path graph = data / "graphs/trafalgar.mat"; std::filesystem::exists(graph)) {
    printCliRow("Trafalgar's graph, 20% outliers, `--robust`",
                {"--graph", graph, "--noise-deg", "2", "--outliers", "0.2", "--seed", seed}, true);
  }
  for (const bool robust : {false, true}) {
    for (const std::string poses : {"10000", "100000", "1000000"}) {
      printCliRow("a trajectory of " + poses + (robust ? ", 10% of loops false, `--robust`" : ", clean"),
                  {"trajectory", "--cameras", poses, "--outliers", robust ? "0.1" : "0", "--seed", seed},
                  robust);
    }
  }
}

}  // namespace rotascope::bench
