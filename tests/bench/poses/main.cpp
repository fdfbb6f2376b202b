// Whole poses beside a peer, and at scale. ROTASCOPE_POSE_PEER names the peer: a program that takes a g2o
// file and prints
// {"seconds": …, "cost": …}.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>

#include "rotascope/geometry/random.h"
#include "rotascope/support/quantile.h"
#include "tests/bench/support/measure.h"

namespace rotascope::bench {
namespace {

void race(const std::filesystem::path& data, const char* peer) {
  constexpr int kRounds = 5;
  std::puts(
      "| Graph | Verdict | Cost | Rotascope, ms | Peer, ms | Times as fast |\n|---|---|--:|--:|--:|--:|");
  std::vector<double> logs;
  for (const char* name :
       {"tinyGrid3D", "smallGrid3D", "MIT", "stonewall", "intel", "kitti_00", "parking-garage", "sphere2500",
        "sphere_bignoise_vertex3", "torus3D", "city10000", "cubicle", "car"}) {
    const std::filesystem::path file = data / "slam" / (std::string(name) + ".g2o");
    CliSolve run;
    std::vector<double> ours;
    std::vector<double> theirs;
    for (int round = 0; round < kRounds; ++round) {
      run = solveWithCli(file, 1, {"--poses", "--no-findings"});
      ours.push_back(run.solve_seconds);
      theirs.push_back(
          peer != nullptr ? nlohmann::json::parse(runProcess({peer, file}).output).at("seconds").get<double>()
                          : NAN);
    }
    const double peer_seconds = peer != nullptr ? medianOf(theirs) : NAN;
    logs.push_back(std::log(peer_seconds / medianOf(ours)));
    std::printf("| %s | %s | %.9g | %.1f | %.1f | %.0f |\n", name, run.status.c_str(), run.cost,
                1e3 * medianOf(ours), 1e3 * peer_seconds, std::exp(logs.back()));
  }
  if (peer != nullptr)
    std::printf("\nGeometric mean: %.1f\n",
                std::exp(std::accumulate(logs.begin(), logs.end(), 0.0) / logs.size()));
}

/// A robot that sweeps a corridor of 100 poses' width, and sees the lane beside it at every tenth step.
void writeSweep(const std::filesystem::path& path, int count, bool planar) {
  constexpr int kLane = 100;
  Random random(1);
  const auto pose = [](int k) {
    const bool back = k / kLane % 2 == 1;
    const int lane = k / kLane;
    return std::pair(Rotation::fromAxisAngle({0, 0, back ? toRadians(180) : 0}),
                     Vector3{0.5 * (back ? kLane - 1 - k % kLane : k % kLane), 0.5 * lane, 0});
  };
  std::ofstream file(path);
  const auto write = [&](int i, int j) {
    const Rotation turn =
        pose(i).first.inverse() * pose(j).first *
        Rotation::fromAxisAngle(0.005 * Vector3{random.normal(), random.normal(), random.normal()});
    const Vector3 step = pose(i).first.inverse() * (pose(j).second - pose(i).second) +
                         0.02 * Vector3{random.normal(), random.normal(), random.normal()};
    file << (planar ? "EDGE_SE2 " : "EDGE_SE3:QUAT ") << i << ' ' << j << ' ' << step.x << ' ' << step.y
         << ' ';
    if (planar) {
      file << 2 * std::atan2(turn.z, turn.w) << " 2500 0 0 2500 0 40000\n";
    } else {
      file << step.z << ' ' << turn.x << ' ' << turn.y << ' ' << turn.z << ' ' << turn.w
           << " 2500 0 0 0 0 0 2500 0 0 0 0 2500 0 0 0 160000 0 0 160000 0 160000\n";
    }
  };
  for (int k = 1; k < count; ++k) {
    write(k - 1, k);
    if (k > kLane && k % 10 == 5) write(k / kLane * kLane - 1 - k % kLane, k);
  }
}

void run(const std::filesystem::path& data) {
  if (std::filesystem::is_directory(data / "slam")) race(data, std::getenv("ROTASCOPE_POSE_PEER"));
  std::puts(
      "\n| Synthetic trajectory | Verdict | Solve, s | Whole command, s | Peak, MB |\n|---|---|--:|--:|--:|");
  const TemporaryFolder folder;
  for (const bool planar : {true, false}) {
    for (const int count : {10'000, 100'000, 1'000'000}) {
      writeSweep(folder.path() / "sweep.g2o", count, planar);
      const CliSolve run = solveWithCli(folder.path() / "sweep.g2o", 3, {"--poses"});
      std::printf("| %s, %d poses | %s, %s | %.3f | %.2f | %.0f |\n", planar ? "2D" : "3D", count,
                  run.status.c_str(), run.reason.c_str(), run.solve_seconds, run.process.seconds,
                  run.process.peak_megabytes);
    }
  }
}

}  // namespace
}  // namespace rotascope::bench

int main(int argc, char** argv) {
  return rotascope::bench::runBenchmark(argc > 1 ? argv[1] : "", rotascope::bench::run);
}
