#include <cmath>
#include <cstdio>

#include "rotascope/io/load.h"
#include "rotascope/solvers/solve.h"
#include "tests/bench/solve/peers.h"
#include "tests/bench/support/measure.h"

namespace rotascope::bench {
namespace {

void compareAuto(const std::string& name, const std::filesystem::path& file) {
  const CliSolve ours = solveWithCli(file, 7, {"--no-findings"});
  const CameraGraph graph = loadScene(file).scene.graph;
  const Rotations start = solve(graph, {.time_limit_seconds = 0}).world_from_camera;
  const PeerResult ceres = solveWithCeres(graph, start);
  std::printf("| %s | %.2f | %s | %.1f | %.0e | %.1f |\n", name.c_str(), 1e3 * ours.solve_seconds,
              ours.reason.c_str(), 1e3 * ceres.seconds, ceres.cost / ours.cost - 1,
              1e3 * cholmodCertificateSeconds(graph, solve(graph).world_from_camera));
}

struct BlockComparison {
  int runs = 0;
  int wins = 0;
  double bcd_seconds = 0;
  double csdp_seconds = 0;
  double worst_difference = 0;

  void add(const std::filesystem::path& file, const SceneFolder& folder) {
    const CliSolve ours = solveWithCli(file, 1, {"--solver", "bcd", "--no-findings"});
    const PeerResult csdp = solveWithCsdp(file, folder.path());
    ++runs;
    wins += ours.status == "certified" && ours.solve_seconds < csdp.seconds;
    bcd_seconds += ours.solve_seconds;
    csdp_seconds += csdp.seconds;
    worst_difference = std::fmax(worst_difference, std::abs(ours.cost - csdp.cost));
  }

  void print(const std::string& name) const {
    std::printf("| %s | %.1f | %.0f | %d of %d | %.0e |\n", name.c_str(), 1e3 * bcd_seconds / runs,
                1e3 * csdp_seconds / runs, wins, runs, worst_difference);
  }
};

void run(const std::filesystem::path& data) {
  const SceneFolder folder;
  const bool has_data = std::filesystem::is_directory(data / "sfm");
  std::puts(
      "| Graph | auto, ms | Proof | Ceres, ms | Its cost above ours | One CHOLMOD factorisation, ms "
      "|\n|---|--:|---|--:|--:|--:|");
  for (const std::filesystem::path file :
       {"sfm/lu_sphinx.g2o", "sfm/ellis_island.g2o", "slam/parking-garage.g2o", "slam/sphere2500.g2o",
        "slam/sphere_bignoise_vertex3.g2o", "slam/torus3D.g2o", "slam/cubicle.g2o", "slam/car.g2o"}) {
    if (has_data) compareAuto(file.stem(), data / file);
  }
  compareAuto("synthetic: 1,000 cameras, density 0.4, σ 0.1", folder.synthesize("random", 1000, 400, 0.1));

  std::puts(
      "\n| Graph | bcd, ms | CSDP, ms | bcd certified sooner | Largest difference in cost "
      "|\n|---|--:|--:|--:|--:|");
  constexpr int kRuns = 3;
  if (has_data) {
    BlockComparison sphinx;
    for (int k = 0; k < kRuns; ++k) sphinx.add(data / "sfm/lu_sphinx.g2o", folder);
    sphinx.print("lu_sphinx");
  }
  for (const int cameras : {20, 50, 100, 200}) {
    BlockComparison cycles;
    for (const double noise_rad : {0.2, 0.5}) {
      for (int seed = 1; seed <= kRuns; ++seed)
        cycles.add(folder.synthesize("cycle", cameras, 0, noise_rad, seed), folder);
    }
    cycles.print("synthetic cycles of " + std::to_string(cameras));
  }
  if (!has_data) std::puts("\nThe public data sets are absent, so their rows are left out.");
}

}  // namespace
}  // namespace rotascope::bench

int main(int argc, char** argv) {
  return rotascope::bench::runBenchmark(argc > 1 ? argv[1] : "", rotascope::bench::run);
}
