// The libFuzzer target for every reader. ROTASCOPE_FUZZ_TARGET names a folder of seeds/, and
// ROTASCOPE_FUZZ_FOLDER a scratch folder. A target is a format, or "any" for recognition, encodings and gzip.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <map>

#include "rotascope/io/export.h"
#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "rotascope/io/text.h"
#include "rotascope/project/detail/content.h"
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

/// Behind the header, whose checksum would turn every mutation away.
void fuzzProject(std::string_view bytes) {
  try {
    std::string written;
    detail::appendContent(detail::readContent(bytes).project, written);
    demand(written.size() == bytes.size(), "a project is written as it was read");
  } catch (const std::invalid_argument& fault) {
    demand(*fault.what() != '\0', "a cause");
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
  if (target.format == "project") return fuzzProject(bytes);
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
  const LoadOptions options{
      .format = target.format, .min_shared_points = 8, .limits = {.unpacked_bytes = 1 << 22}};
  // Any other exception is a finding.
  try {
    if (target.format == "pairs") return checkScene(loadPairs(path, options));
    LoadedScene loaded = loadForConversion(path, options);
    checkScene(loaded);
    // The writer reads the kept records again.
    if (loaded.format == "g2o") exportScene("/dev/null", loaded.scene, loaded.scene.graph, {}, {"g2o"});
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
