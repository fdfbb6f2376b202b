#include <algorithm>
#include <cstdio>

#include "tests/bench/support/measure.h"

namespace rotascope::bench {
namespace {

void printRow(const std::string& name, const CliSolve& run) {
  std::printf("| %s | %s, %s | %.3f | %.3f | %.2f | %.0f |\n", name.c_str(), run.status.c_str(),
              run.reason.c_str(), run.load_seconds, run.solve_seconds, run.process.seconds,
              run.process.peak_megabytes);
}

/// The dearest of the public g2o files, by the whole command's time.
void printSlowestDataSet(const std::filesystem::path& data) {
  std::vector<std::pair<std::string, CliSolve>> runs;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(data)) {
    // A reference has no edges to solve.
    if (entry.path().extension() == ".g2o" && !entry.path().stem().string().ends_with("_reference"))
      runs.emplace_back(entry.path().stem(), solveWithCli(entry.path(), 3));
  }
  const auto slowest =
      std::ranges::max_element(runs, {}, [](const auto& run) { return run.second.process.seconds; });
  if (slowest != runs.end())
    printRow("slowest of " + std::to_string(runs.size()) + " public g2o files: " + slowest->first,
             slowest->second);
}

void run(const std::filesystem::path& data) {
  const SceneFolder folder;
  std::puts(
      "| Graph | Verdict | Load, s | Solve, s | Whole command, s | Peak, MB |\n|---|---|--:|--:|--:|--:|");
  if (std::filesystem::is_directory(data)) printSlowestDataSet(data);
  for (const int cameras : {10'000, 100'000, 1'000'000}) {
    printRow("sequential, " + std::to_string(cameras) + " cameras, 3 edges each",
             solveWithCli(folder.synthesize("sequential", cameras, 3, 0.02), 3));
  }
  printRow("dense, 5000 cameras, 2500000 edges",
           solveWithCli(folder.synthesize("random", 5000, 1000, 0.1), 3));
  printRow("random, 100000 cameras, degree 10",
           solveWithCli(folder.synthesize("random", 100'000, 10, 0.1), 1));
}

}  // namespace
}  // namespace rotascope::bench

int main(int argc, char** argv) {
  return rotascope::bench::runBenchmark(argc > 1 ? argv[1] : "", rotascope::bench::run);
}
