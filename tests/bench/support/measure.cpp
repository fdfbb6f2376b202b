#include "tests/bench/support/measure.h"

#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "rotascope/geometry/rotation.h"
#include "rotascope/support/quantile.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope::bench {

int runBenchmark(const std::filesystem::path& data,
                 const std::function<void(const std::filesystem::path&)>& run) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    run(data);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return 0;
}

ProcessRun runProcess(std::vector<std::string> arguments) {
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(), [](std::string& argument) { return argument.data(); });
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::runtime_error("cannot make a pipe");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  const Stopwatch clock;
  pid_t child = 0;
  const int failure = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  ProcessRun run;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) > 0;)
    run.output.append(buffer.data(), count);
  close(ends[0]);
  if (failure != 0) throw std::runtime_error("cannot run " + arguments[0]);
  rusage usage{};
  wait4(child, nullptr, 0, &usage);
  run.seconds = clock.seconds();
  run.peak_megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  return run;
}

std::string cliPath() {
  return ROTASCOPE_CLI;
}

CliSolve solveWithCli(const std::filesystem::path& file, int repeats,
                      const std::vector<std::string>& options) {
  std::vector<std::string> arguments{ROTASCOPE_CLI, "solve", file.string(), "--json"};
  arguments.insert(arguments.end(), options.begin(), options.end());
  std::vector<CliSolve> runs;
  for (int k = 0; k < repeats; ++k) {
    const ProcessRun process = runProcess(arguments);
    const auto report = nlohmann::json::parse(process.output);
    const auto& reason = report.at(report.at("proof").is_null() ? "doubt" : "proof");
    runs.push_back({process, report.at("status"), reason.is_null() ? "" : reason, report.at("cost"),
                    report.at("seconds").at("load"), report.at("seconds").at("solve")});
  }
  std::ranges::sort(runs, {}, &CliSolve::solve_seconds);
  return runs.at(runs.size() / 2);
}

double medianSeconds(int repeats, const std::function<void()>& work) {
  std::vector<double> seconds;
  for (const Stopwatch all; static_cast<int>(seconds.size()) < repeats && all.seconds() < repeats;) {
    const Stopwatch one;
    work();
    seconds.push_back(one.seconds());
  }
  return medianOf(seconds);
}

std::filesystem::path SceneFolder::synthesize(const std::string& kind, int cameras, int links,
                                              double noise_rad, int seed) const {
  std::filesystem::path file = path() / "scene.g2o";
  std::filesystem::remove(file);
  std::vector<std::string> arguments{ROTASCOPE_CLI,
                                     "synth",
                                     kind,
                                     "--cameras",
                                     std::to_string(cameras),
                                     "--noise-deg",
                                     std::to_string(toDegrees(noise_rad)),
                                     "--seed",
                                     std::to_string(seed),
                                     "-o",
                                     file.string()};
  if (links > 0) arguments.insert(arguments.end(), {"--links", std::to_string(links)});
  runProcess(arguments);
  return file;
}

}  // namespace rotascope::bench
