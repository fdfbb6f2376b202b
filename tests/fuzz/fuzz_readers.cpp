// The libFuzzer target for every reader. ROTASCOPE_FUZZ_TARGET names a folder of seeds/, and
// ROTASCOPE_FUZZ_FOLDER a scratch folder. A target is a format, "any" for recognition, encodings and gzip,
// "merge" for two pose graphs, or "matches" for the image points that the window shows.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <map>

#include "rotascope/io/export.h"
#include "rotascope/io/formats/image_matches.h"
#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "rotascope/io/text.h"
#include "rotascope/project/detail/content.h"
#include "rotascope/scene/source_file.h"
#include "rotascope/teaching/lesson.h"

namespace rotascope {
namespace {

struct FuzzTarget {
  std::string format;
  /// The input is cut into these files at each kFileBreak. The first is opened.
  std::vector<std::string> files;
};

constexpr std::string_view kFileBreak = "\n=====\n";

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  if (!value) throw std::runtime_error(std::string(name) + " is not set");
  return value;
}

FuzzTarget targetNamed(const std::string& name) {
  const std::map<std::string, FuzzTarget> special{
      {"any", {"", {"input"}}},
      {"1dsfm", {"1dsfm", {"EGs.txt", "cc.txt", "list.txt", "gt_bundle.out"}}},
      {"bundler", {"bundler", {"bundle.out", "list.txt"}}},
      {"kitti", {"kitti", {"poses.txt", "times.txt"}}},
      {"merge", {"", {"input", "merged"}}},
      {"colmap", {"colmap", {"images.txt", "cameras.txt", "points3D.txt"}}},
      {"colmap-binary", {"colmap", {"images.bin", "cameras.bin", "points3D.bin"}}}};
  return special.contains(name) ? special.at(name) : FuzzTarget{name, {"input"}};
}

void demand(bool holds, std::string_view what) {
  if (holds) return;
  std::cerr << "broken: " << what << '\n';
  std::abort();
}

/// What the rest of the program takes for granted.
void checkScene(const LoadedScene& loaded) {
  const Scene& scene = loaded.scene;
  for (const std::size_t size :
       {scene.camera_names.size(), scene.intrinsics.size(), scene.file_rotations.size(),
        scene.reference_rotations.size(), scene.positions.size(), scene.times_s.size()}) {
    demand(size == 0 || size == scene.graph.cameraCount(), "one entry for each camera");
  }
  for (const std::size_t size :
       {scene.translations.size(), scene.file_weights.size(), scene.information_indices.size(),
        scene.precision_weights.size(), scene.edge_records.size()}) {
    demand(size == 0 || size == scene.graph.edgeCount(), "one entry for each edge");
  }
  for (const PartialRotations* rotations : {&scene.file_rotations, &scene.reference_rotations}) {
    for (const auto& rotation : *rotations)
      demand(std::abs(rotation.value_or(Rotation()).squaredLength() - 1) < 1e-12, "unit rotations");
  }
  for (const auto& position : scene.positions)
    demand(std::isfinite(norm(position.value_or(Vector3()))), "finite positions");
  for (const std::uint32_t index : scene.information_indices)
    demand(index < scene.information_table.size(), "known information");
  demand(std::ranges::all_of(scene.camera_names, io::isUtf8), "names in UTF-8");
  demand(std::ranges::all_of(loaded.warnings, io::isUtf8), "warnings in UTF-8");
  if (!scene.file_weights.empty()) weightedGraph(scene, Weights::File);
  if (!scene.precision_weights.empty()) weightedGraph(scene, Weights::Precision);
}

/// These writers read again what the scene kept of its file: g2o's records, and COLMAP's rigs and frames.
void writeWhatWasKept(const Scene& scene, const std::filesystem::path& folder) {
  if (!scene.source || !scene.has_measurements) return;
  if (!scene.source->g2o.records.empty()) exportScene("/dev/null", scene, scene.graph, {}, {"g2o"});
  if (!scene.source->colmap.frames.empty())
    exportScene(folder / "model", scene, scene.graph, Rotations(scene.graph.cameraCount()), {"colmap"});
}

/// A byte for the file's version, and then what follows the header, whose checksum would turn every mutation
/// away.
void fuzzProject(std::string_view bytes, const std::filesystem::path& folder) {
  if (bytes.empty() || bytes[0] < 1 || bytes[0] > int{kProjectVersion}) return;
  const std::uint32_t version = static_cast<unsigned char>(bytes[0]);
  bytes.remove_prefix(1);
  try {
    const Project project = detail::readContent(bytes, version).project;
    std::string written;
    detail::appendContent(project, written);
    demand(version < kProjectVersion || written.size() == bytes.size(),
           "a project is written as it was read");
    writeWhatWasKept(project.base, folder);
  } catch (const std::invalid_argument& fault) {
    demand(*fault.what() != '\0', "a cause");
  } catch (const OutputError& error) {
    demand(io::isUtf8(error.what()), "errors in UTF-8");
  }
}

void fuzzMatches(const std::filesystem::path& path) {
  // The reader keeps a file that seems unchanged, and inputs come faster than the file system's clock ticks.
  static std::filesystem::file_time_type stamp = last_write_time(path);
  last_write_time(path, stamp += std::chrono::seconds(1));
  const auto [keypoints, inliers] = readPairMatches(path, 2, 1);
  for (const auto& [first, second] : inliers)
    demand(first < keypoints[0].size() && second < keypoints[1].size(), "matches of known keypoints");
  Scene scene{.graph = CameraGraph({1, 2, 3}, {{0, 1}, {1, 2}, {2, 0}})};
  scene.intrinsics.assign(3, Intrinsics{"SIMPLE_RADIAL", 640, 480, {500, 320, 240, 0.1}});
  for (const Track& track : readTracks(path, scene, 100)) {
    for (const Sighting& sighting : track.sightings)
      demand(std::abs(norm(sighting.ray) - 1) < 1e-9, "unit rays");
  }
}

/// What has no rotations may still hold pairs.
LoadedScene loadAnything(const std::filesystem::path& path, const LoadOptions& options) {
  try {
    return loadForConversion(path, options);
  } catch (const InputError& error) {
    demand(io::isUtf8(error.what()), "errors in UTF-8");
    return loadPairs(path, options);
  }
}

void fuzzLesson(std::string_view bytes) {
  try {
    demand(!teaching::parseLesson(bytes, "input").steps.empty(), "a lesson has steps");
  } catch (const InputError& error) {
    demand(error.line().has_value() && io::isUtf8(error.what()), "errors with a line, in UTF-8");
  }
}

void fuzzOne(std::string_view bytes) {
  static const FuzzTarget target = targetNamed(setting("ROTASCOPE_FUZZ_TARGET"));
  static const std::filesystem::path folder = setting("ROTASCOPE_FUZZ_FOLDER");
  if (target.format == "project") return fuzzProject(bytes, folder);
  if (target.format == "lesson") return fuzzLesson(bytes);
  for (const std::string& name : target.files) {
    remove(folder / name);
    if (bytes.empty() && name != target.files[0]) continue;
    const std::size_t length =
        name == target.files.back() ? bytes.size() : std::min(bytes.find(kFileBreak), bytes.size());
    std::ofstream(folder / name, std::ios::binary) << bytes.substr(0, length);
    bytes.remove_prefix(std::min(length + kFileBreak.size(), bytes.size()));
  }
  const std::filesystem::path path = folder / target.files[0];
  LoadOptions options{.format = target.format, .min_shared_points = 8, .limits = {.unpacked_bytes = 1 << 22}};
  if (target.files.back() == "merged") options.merge = {folder / "merged"};
  // Any other exception is a finding.
  try {
    if (target.format == "matches") return fuzzMatches(path);
    LoadedScene loaded = loadAnything(path, options);
    checkScene(loaded);
    writeWhatWasKept(loaded.scene, folder);
    if (loaded.scene.file_rotations.empty()) return;
    attachModel(loaded.scene, loadModel(path, options), ModelRole::Reference);
    checkScene(loaded);
  } catch (const InputError& error) {
    demand(io::isUtf8(error.what()), "errors in UTF-8");
  } catch (const OutputError& error) {
    demand(std::string_view(error.what()).ends_with("there are none"), "what was read can be written");
  }
}

}  // namespace
}  // namespace rotascope

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  rotascope::fuzzOne({reinterpret_cast<const char*>(data), size});
  return 0;
}
