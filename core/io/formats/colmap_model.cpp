#include <algorithm>
#include <cmath>
#include <cstring>

#include "rotascope/io/formats/detail/colmap/model.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// Whether the file is one of a model's others, and so stands for the images beside it.
bool isBesideImages(const std::filesystem::path& path) {
  const std::string stem = path.stem().string();
  return (stem == "cameras" || stem == "points3D" || stem == "frames" || stem == "rigs") &&
         fileBeside(path, "images" + path.extension().string());
}

/// A count, an image's id, and its unit quaternion.
bool isBinaryImages(const Sample& sample) {
  constexpr std::size_t kQuaternionAt = 12;
  if (sample.path.filename() == "images.bin") return true;
  if (sample.bytes.size() < kQuaternionAt + sizeof(Rotation) || sample.bytes[7] != 0) return false;
  std::array<double, 4> q{};
  std::memcpy(q.data(), sample.bytes.data() + kQuaternionAt, sizeof q);
  return std::abs(Rotation{q[0], q[1], q[2], q[3]}.squaredLength() - 1) < 1e-3;
}

bool isTextImages(const Sample& sample) {
  const std::vector<std::string_view> fields = sample.fields(0);
  if (fields.size() < 10 || !parseWholeNumber(fields[0]) || !parseWholeNumber(fields[8])) return false;
  // Where the name is a number, the line could be one of 1DSfM's rotations.
  const bool is_marked =
      sample.path.filename() == "images.txt" || sample.bytes.find("IMAGE_ID") != std::string_view::npos;
  return !parseNumber(fields.back()) || (is_marked && fields.size() == 10);
}

void readColmapModel(const Reading& reading) {
  const std::filesystem::path& path = reading.input.path();
  if (!isBesideImages(path)) {
    return isBinaryImages(reading.input.sample()) ? readColmapBinary(reading, path)
                                                  : readColmapText(reading, reading.input);
  }
  if (path.extension() == ".bin")
    return readColmapBinary(reading, fileBeside(path, "images.bin").value_or(path));
  readBeside(path, "images.txt", reading.job, [&](TextInput& images) { readColmapText(reading, images); });
}

}  // namespace

void addColmapImage(const ColmapImage& image, const Calibrations& calibrations, SceneBuilder& scene) {
  const CameraIndex camera = scene.camera(image.id);
  scene.setCameraFromWorld(camera, image.camera_from_world, image.translation);
  scene.setName(camera, image.name);
  const auto calibration = calibrations.find(image.calibration);
  if (calibration == calibrations.end()) return;
  scene.setIntrinsics(camera, calibration->second);
  if (std::max(image.id, image.calibration) > UINT32_MAX) return;
  const auto camera_id = static_cast<std::uint32_t>(image.calibration);
  ColmapLayout& layout = scene.source().colmap;
  layout.images.push_back({static_cast<std::uint32_t>(image.id), camera_id, std::string(image.name)});
}

Codec colmapModelCodec() {
  return {.format = {"colmap",
                     "COLMAP model",
                     {".txt", ".bin"},
                     {.reads_rotations = true, .writes_rotations = true, .writes_folder = true}},
          .recognises =
              [](const Sample& sample) {
                return isBesideImages(sample.path) || isBinaryImages(sample) || isTextImages(sample);
              },
          .read = readColmapModel,
          .write = writeColmapModel,
          .names_in_folder = {"images.bin", "images.txt", "images.txt.gz", "0/images.bin", "0/images.txt",
                              "sparse/0/images.bin", "sparse/0/images.txt", "sparse/images.bin",
                              "sparse/images.txt"}};
}

Codec colmapBinaryCodec() {
  return {.format = {"colmap-bin",
                     "COLMAP model (binary)",
                     {".bin"},
                     {.writes_rotations = true, .writes_folder = true}},
          .write = writeColmapBinary};
}

}  // namespace rotascope::io
