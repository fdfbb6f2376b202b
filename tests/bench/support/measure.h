#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "rotascope/support/temporary_folder.h"

namespace rotascope::bench {

/// Runs a benchmark on the folder of public data sets, showing each row as it comes. Returns the exit status.
int runBenchmark(const std::filesystem::path& data,
                 const std::function<void(const std::filesystem::path&)>& run);

struct ProcessRun {
  std::string output;
  double seconds = 0;
  double peak_megabytes = 0;
};

/// Runs a program found on PATH, and collects its standard output. Throws if it cannot be started.
ProcessRun runProcess(std::vector<std::string> arguments);

/// The rotascope-cli of this build.
std::string cliPath();

/// One `rotascope-cli solve`, in a fresh process, as a user would see it.
struct CliSolve {
  ProcessRun process;
  std::string status;
  /// The proof, or the reason for doubt.
  std::string reason;
  double cost = 0;
  double load_seconds = 0;
  double solve_seconds = 0;
};

/// The run with the median solve time.
CliSolve solveWithCli(const std::filesystem::path& file, int repeats,
                      const std::vector<std::string>& options = {});

/// The median of `repeats` wall times, in seconds. Fewer runs are made of work that takes over a second.
double medianSeconds(int repeats, const std::function<void()>& work);

/// A temporary folder of synthetic scenes.
class SceneFolder : public TemporaryFolder {
 public:
  /// Writes a g2o file, in place of the last one.
  std::filesystem::path synthesize(const std::string& kind, int cameras, int links, double noise_rad,
                                   int seed = 1) const;
};

}  // namespace rotascope::bench
