#include <cstdio>
#include <set>

#include "rotascope/graph/facts.h"
#include "rotascope/io/load.h"
#include "rotascope/support/quantile.h"
#include "rotascope/synth/false_loops.h"
#include "tests/bench/robust/tables.h"
#include "tests/support/aligned_errors.h"

namespace rotascope::bench {
namespace {

Scene poseGraph(const std::filesystem::path& data, const std::string& name) {
  return loadScene(data / "slam" / (name + ".g2o")).scene;
}

/// The same rotations with nothing else: no translations, no weights, and ids that do not show the odometry.
Scene rotationsAlone(const Scene& scene, bool keep_order) {
  std::vector<CameraId> ids(scene.graph.ids().begin(), scene.graph.ids().end());
  for (CameraId& id : ids) id *= keep_order ? 1 : 10;
  return {.graph = CameraGraph(std::move(ids), {scene.graph.edges().begin(), scene.graph.edges().end()})};
}

std::size_t rejectedOdometry(const Scene& scene, const RobustResult& robust) {
  const std::vector<EdgeIndex> loops = loopClosureEdges(scene.graph);
  return std::ranges::count_if(robust.rejected_edges,
                               [&](EdgeIndex e) { return !std::ranges::binary_search(loops, e); });
}

}  // namespace

void printOneFalseLoop(const std::filesystem::path& data, std::uint64_t first_seed) {
  constexpr int kSeeds = 40;
  std::puts(
      "| One false loop in | First suspect | Rejected with `--robust` | Nothing else rejected "
      "|\n|---|--:|--:|--:|");
  for (const char* name : {"intel", "kitti_00", "parking-garage", "stonewall", "sphere2500"}) {
    const Scene clean = poseGraph(data, name);
    const Rotations optimum = solve(clean.graph).world_from_camera;
    int first = 0;
    int rejected = 0;
    int alone = 0;
    for (std::uint64_t seed = first_seed; seed < first_seed + kSeeds; ++seed) {
      const auto [scene, false_edges] = addFalseLoops(clean, {1, seed, toRadians(30), optimum});
      const auto suspects = checkConsistency(scene.graph, edgeEvidence(scene)).suspect_edges;
      first += !suspects.empty() && suspects[0].edge == false_edges[0];
      const std::vector<EdgeIndex> edges = solveScene(scene, true).robust.value().rejected_edges;
      rejected += std::ranges::binary_search(edges, false_edges[0]);
      alone += edges == false_edges;
    }
    std::printf("| %s | %d of %d | %d | %d |\n", name, first, kSeeds, rejected, alone);
  }
}

void printManyFalseLoops(const std::filesystem::path& data, std::uint64_t first_seed) {
  constexpr int kSeeds = 5;
  std::puts(
      "| Graph | Loops false | Median error, worst seed | `cleaned` | Solve, ms | Rotations and ids alone | "
      "Rotations alone | Wrong, yet passed |\n"
      "|---|--:|--:|--:|--:|--:|--:|--:|");
  for (const char* name : {"intel", "kitti_00", "parking-garage", "sphere2500"}) {
    const Scene clean = poseGraph(data, name);
    const Rotations optimum = solve(clean.graph).world_from_camera;
    for (const double share : {0.1, 0.5, 0.9}) {
      const auto count =
          static_cast<std::size_t>(std::lround(share / (1 - share) * loopClosureEdges(clean.graph).size()));
      std::array<double, 3> worst{};
      std::vector<double> seconds;
      int cleaned = 0;
      int wrongly_passed = 0;
      for (std::uint64_t seed = first_seed; seed < first_seed + kSeeds; ++seed) {
        const Scene scene = addFalseLoops(clean, {count, seed}).scene;
        // Without the order, most false loops cannot be told from odometry, and the proofs take long.
        for (int bare = 0; bare < (share < 0.3 ? 3 : 2); ++bare) {
          const Solution solution = solveScene(bare == 0 ? scene : rotationsAlone(scene, bare == 1), true);
          const test::ErrorsDeg errors = test::alignedErrors(solution.world_from_camera, optimum);
          worst[bare] = std::max(worst[bare], errors.median);
          wrongly_passed += errors.max > 30 && solution.consistency.value().passes();
          if (bare > 0) continue;
          seconds.push_back(solution.seconds);
          cleaned += solution.consistency.value().status == ConsistencyStatus::Cleaned;
        }
      }
      std::printf("| %s | %.0f%% | %.3f° | %d of %d | %.0f | %.3f° | ", name, 100 * share, worst[0], cleaned,
                  kSeeds, 1000 * medianOf(seconds), worst[1]);
      if (share < 0.3) std::printf("%.3f° ", worst[2]);
      std::printf("| %d |\n", wrongly_passed);
    }
  }
}

void printRealScenes(const std::filesystem::path& data, std::uint64_t /*first_seed*/) {
  struct Case {
    const char* name;
    const char* file;
    const char* reference = nullptr;
    Weights weights = Weights::Unit;
  };
  std::puts(
      "| Scene | Median | Mean | Rejected | Of them consecutive | Cameras in doubt | `consistency` | Solve, "
      "ms |\n|---|--:|--:|--:|--:|--:|---|--:|");
  for (const Case& each :
       {Case{"Bicocca", "false_loops/bicocca.g2o", "false_loops/bicocca_reference.g2o"},
        {"Bicocca, `--weights file`", "false_loops/bicocca.g2o", "false_loops/bicocca_reference.g2o",
         Weights::File},
        {"tunnels", "false_loops/tunnels.g2o"},
        {"Madrid", "sfm/madrid/EGs.txt", "sfm/madrid/reference_rotations.txt"},
        {"Ellis Island", "sfm/ellis_island.mat"},
        {"castle-P19", "strecha/castle-P19/database.db", "strecha/castle-P19/gt_rotations.txt"},
        {"castle-P30", "strecha/castle-P30/database.db", "strecha/castle-P30/gt_rotations.txt"},
        {"fountain-P11", "strecha/fountain-P11/database.db", "strecha/fountain-P11/gt_rotations.txt"},
        {"Sphinx", "sfm/lu_sphinx.mat"},
        {"Door, COLMAP", "colmap/door_posed.db", "colmap/door_model"},
        {"Door, Olsson", "sfm/door_data.mat"}}) {
    const Scene scene =
        loadScene(data / each.file, {.reference = each.reference != nullptr ? data / each.reference : ""})
            .scene;
    const Solution solution = solveScene(scene, true, each.weights);
    std::printf("| %s | ", each.name);
    if (scene.reference_rotations.empty()) {
      std::printf("| ");
    } else {
      const test::ErrorsDeg errors =
          test::alignedErrors(solution.world_from_camera, scene.reference_rotations);
      std::printf("%.3f° | %.3f° ", errors.median, errors.mean);
    }
    const Consistency& consistency = solution.consistency.value();
    std::size_t in_doubt = 0;
    for (const DoubtfulGroup& group : consistency.doubtful_groups) in_doubt += group.cameras.size();
    std::printf("| %zu of %zu | %zu | %zu | `%s` | %.0f |\n", solution.robust.value().rejected_edges.size(),
                scene.graph.edgeCount(), rejectedOdometry(scene, solution.robust.value()), in_doubt,
                nameOf(consistency.status).data(), 1000 * solution.seconds);
  }
}

void printCleanPublicGraphs(const std::filesystem::path& data, std::uint64_t /*first_seed*/) {
  std::puts(
      "| Graph | `consistency` | Suspects | Noise | Solve, ms | Check, ms | Median change by `--robust` "
      "|\n|---|---|--:|--:|--:|--:|--:|");
  std::set<std::filesystem::path> files{data / "sfm/lu_sphinx.g2o", data / "sfm/ravg_input.txt"};
  for (const auto& entry : std::filesystem::directory_iterator(data / "slam")) files.insert(entry.path());
  for (const std::filesystem::path& file : files) {
    const Scene scene = loadScene(file).scene;
    Solution plain;
    std::vector<double> solve_seconds;
    std::vector<double> check_seconds;
    for (int repeat = 0; repeat < 5; ++repeat) {
      plain = solveScene(scene, false);
      solve_seconds.push_back(plain.seconds);
      check_seconds.push_back(plain.check_seconds);
    }
    const Consistency& consistency = plain.consistency.value();
    std::printf(
        "| %s | `%s` | %zu | %.3g° | %.2f | %.2f | %.3f° |\n", file.stem().c_str(),
        nameOf(consistency.status).data(), consistency.suspect_edges.size(),
        toDegrees(consistency.noise_rad.value()), 1000 * medianOf(solve_seconds),
        1000 * medianOf(check_seconds),
        test::alignedErrors(solveScene(scene, true).world_from_camera, plain.world_from_camera).median);
  }
}

}  // namespace rotascope::bench
