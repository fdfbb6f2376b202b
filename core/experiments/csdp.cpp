// Runs the semidefinite solver CSDP as a child process.
#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <sstream>
#include <system_error>
#include <thread>

#include "rotascope/duality/residuals.h"
#include "rotascope/experiments/methods.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/graph/components.h"
#include "rotascope/io/export.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/stopwatch.h"
#include "rotascope/support/temporary_folder.h"

namespace rotascope::experiments {
namespace {

/// CSDP keeps several dense matrices of 6n rows: at this size about 400 MB, and minutes of work.
constexpr std::size_t kMostCsdpCameras = 600;
constexpr const char* kProblemFile = "problem.dat-s";
constexpr const char* kSolutionFile = "solution";

/// In its own folder, since it would obey a param.csdp in ours. Empty if it cannot be started.
std::optional<pid_t> spawnCsdp(const std::filesystem::path& program, const std::filesystem::path& folder) {
  std::array<std::string, 5> words{program, kProblemFile, kSolutionFile, "OPENBLAS_NUM_THREADS=1",
                                   "OMP_NUM_THREADS=1"};
  const std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
  // Of two equal names, the first counts.
  std::vector<char*> environment{words[3].data(), words[4].data()};
  for (char** entry = environ; *entry != nullptr; ++entry) environment.push_back(*entry);
  environment.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error =
      posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environment.data());
  posix_spawn_file_actions_destroy(&actions);
  return error == 0 ? std::optional(child) : std::nullopt;
}

Attempt awaitCsdp(pid_t child, std::optional<double> time_limit_seconds, const std::stop_token& stop) {
  const Stopwatch watch;
  Attempt result;
  int status = -1;
  rusage usage{};
  while (wait4(child, &status, WNOHANG, &usage) == 0) {
    if (time_limit_seconds && watch.seconds() > *time_limit_seconds) result.failure = "out of time";
    if (stop.stop_requested() || !result.failure.empty()) kill(child, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  throwIfStopped(stop);
  for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
    result.cpu_seconds += static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  }
  // 3 is "solved, but not to full accuracy".
  const bool solved = WIFEXITED(status) && (WEXITSTATUS(status) == 0 || WEXITSTATUS(status) == 3);
  if (!solved && result.failure.empty()) result.failure = "failed";
  return result;
}

/// Y's block row of each component's first camera holds the rotations. After a line of multipliers the file
/// lists "matrix block row column value" for the upper triangles, where matrix 2 is Y.
std::optional<Rotations> readCsdpRotations(const std::filesystem::path& path, const CameraGraph& graph) {
  std::vector<std::size_t> anchors(graph.cameraCount());
  for (const Component& component : splitComponents(graph)) {
    for (const CameraIndex camera : component.cameras) anchors[camera] = component.cameras.front();
  }
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
  std::vector<Eigen::Matrix3d> blocks(graph.cameraCount(), Eigen::Matrix3d::Zero());
  std::size_t matrix = 0;
  std::size_t block = 0;
  std::size_t row = 0;
  std::size_t column = 0;
  for (double value = 0; file >> matrix >> block >> row >> column >> value;) {
    const std::size_t camera = (column - 1) / 3;
    if (matrix != 2 || camera >= blocks.size() || (row - 1) / 3 != anchors[camera]) continue;
    blocks[camera]((row - 1) % 3, (column - 1) % 3) = value;
  }
  if (!file.eof() || matrix != 2) return {};
  Rotations rotations;
  for (const Eigen::Matrix3d& entries : blocks) rotations.push_back(nearestRotation(entries));
  return rotations;
}

}  // namespace

std::optional<std::filesystem::path> findCsdp() {
  const char* search_path = std::getenv("PATH");
  std::istringstream folders(search_path == nullptr ? "" : search_path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path program = std::filesystem::path(folder) / "csdp";
    if (program.is_absolute() && access(program.c_str(), X_OK) == 0) return program;
  }
  return {};
}

Attempt attemptCsdp(const CameraGraph& graph, std::optional<double> time_limit_seconds,
                    const std::stop_token& stop) {
  const std::optional<std::filesystem::path> program = findCsdp();
  if (!program) return {.failure = "not installed"};
  if (graph.cameraCount() > kMostCsdpCameras) return {.failure = "too large"};
  const TemporaryFolder folder;
  exportScene(folder.path() / kProblemFile, {.graph = graph}, graph, {}, {.format = "sdpa"}, stop);
  const std::optional<pid_t> child = spawnCsdp(*program, folder.path());
  if (!child) return {.failure = "did not start"};
  Attempt result = awaitCsdp(*child, time_limit_seconds, stop);
  if (!result.failure.empty()) return result;
  const std::optional<Rotations> rotations = readCsdpRotations(folder.path() / kSolutionFile, graph);
  if (!rotations) return {.failure = "failed"};
  result.cost = chordalCost(graph, *rotations);
  return result;
}

}  // namespace rotascope::experiments
