// Loading speed and memory: bench_load [DATA_FOLDER]. All but the public files are synthetic.

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <limits>

#include "rotascope/geometry/random.h"
#include "rotascope/io/export.h"
#include "rotascope/io/load.h"
#include "rotascope/support/stopwatch.h"
#include "tests/bench/support/measure.h"
#include "tests/core/io/synthetic_tracks.h"

namespace rotascope {
namespace {

/// Each step has a process of its own, so that its peak memory is its own.
bool inChild(const std::function<void()>& work) {
  std::fflush(stdout);
  if (const pid_t child = fork(); child != 0) {
    int status = 1;
    waitpid(child, &status, 0);
    return status == 0;
  }
  try {
    work();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    _exit(1);
  }
  std::fflush(stdout);
  _exit(0);
}

/// Each camera is joined to the next three. Every number has 17 digits.
Scene sequentialScene(CameraIndex cameras, bool information_differs) {
  Random random(1);
  Scene scene;
  for (CameraIndex camera = 0; camera < cameras; ++camera) {
    scene.file_rotations.emplace_back(random.rotation());
    scene.positions.emplace_back(100 * random.direction());
  }
  std::vector<Edge> edges;
  for (CameraIndex e = 0; e < 3 * cameras; ++e) {
    const CameraIndex i = e / 3;
    const CameraIndex j = (i + 1 + e % 3) % cameras;
    const auto rotation = [&](CameraIndex camera) {
      return scene.file_rotations[camera].value_or(Rotation());
    };
    edges.push_back({i, j, rotation(i).inverse() * rotation(j) * random.noise(0.01)});
    scene.translations.push_back(2 * random.direction());
    if (!information_differs) continue;
    Information& information = scene.information_table.emplace_back();
    for (const int diagonal : {0, 6, 11, 15, 18, 20}) information[diagonal] = random.uniform(1, 100);
    scene.information_indices.push_back(e);
  }
  scene.graph = CameraGraph(cameras, std::move(edges));
  return scene;
}

/// The best of a few loads, from the page cache. `text_bytes` is the size when unpacked, and 0 for other
/// files.
bool measure(const std::string& title, const std::filesystem::path& file, std::uintmax_t text_bytes) {
  return inChild([&] {
    double best_seconds = std::numeric_limits<double>::infinity();
    std::size_t cameras = 0;
    std::size_t edges = 0;
    const Stopwatch all;
    for (int run = 0; run < 5 && all.seconds() < 3; ++run) {
      const Stopwatch one;
      const LoadedScene loaded = loadScene(file);
      best_seconds = std::min(best_seconds, one.seconds());
      cameras = loaded.scene.graph.cameraCount();
      edges = loaded.scene.graph.edgeCount();
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const std::string speed =
        text_bytes > 0 ? std::to_string(std::lround(text_bytes / 1e6 / best_seconds)) : "";
    std::printf("| %s | %zu | %zu | %.1f | %.3f | %s | %ld |\n", title.c_str(), cameras, edges,
                file_size(file) / 1e6, best_seconds, speed.c_str(), usage.ru_maxrss / 1024);
  });
}

bool measureText(const std::filesystem::path& folder) {
  struct Case {
    const char* title;
    const char* name;
    CameraIndex cameras;
    bool information_differs = false;
  };
  bool ok = true;
  std::uintmax_t text_bytes = 0;
  for (const Case& one : {Case{"g2o", "a.g2o", 100'000}, Case{"g2o as gzip", "a.g2o.gz", 100'000},
                          Case{"1DSfM", "EGs.txt", 100'000}, Case{"GLOMAP", "relpose.txt", 100'000},
                          Case{"CSV", "edges.csv", 100'000}, Case{"g2o", "a.g2o", 1'000'000},
                          Case{"g2o, each edge with its own information", "a.g2o", 1'000'000, true}}) {
    const std::filesystem::path file = folder / one.name;
    if (!inChild([&] {
          const Scene scene = sequentialScene(one.cameras, one.information_differs);
          exportScene(file, scene, scene.graph, {});
        })) {
      return false;
    }
    if (file.extension() != ".gz") text_bytes = file_size(file);
    ok &= measure(std::string("synthetic ") + one.title, file, text_bytes);
    remove(file);
  }
  return ok;
}

bool measureAll(const std::filesystem::path& data, const std::filesystem::path& scratch) {
  std::puts(
      "| File | Cameras | Edges | MB | Seconds | MB/s of text | Peak memory, MB "
      "|\n|---|---|---|---|---|---|---|");
  bool ok = true;
  for (const char* name : {"sfm/ellis_island.g2o", "slam/cubicle.g2o", "slam/car.g2o", "slam/city10000.g2o",
                           "sfm/ellis_island.mat", "sfm/door_data.mat", "colmap/door_default.db"}) {
    const std::filesystem::path file = data / name;
    if (exists(file)) ok &= measure(file.filename(), file, file.extension() == ".g2o" ? file_size(file) : 0);
  }
  ok &= measureText(scratch);
  // Every pair shares some 1,500 tracks, so all 51,681 are estimated.
  const std::filesystem::path tracks = scratch / "data.mat";
  return inChild([&] {
           test::SyntheticTracks({.cameras = 322, .tracks = 150'000, .visibility = 0.1, .noise_px = 0.5})
               .writeMat(tracks);
         }) &&
         measure("synthetic data.mat of 150,000 tracks", tracks, 0) && ok;
}

}  // namespace
}  // namespace rotascope

int main(int argc, char** argv) {
  const rotascope::bench::SceneFolder scratch;
  return rotascope::measureAll(argc > 1 ? argv[1] : "", scratch.path()) ? 0 : 1;
}
