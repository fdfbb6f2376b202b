#include <algorithm>
#include <list>
#include <system_error>

#include "rotascope/io/formats/detail/colmap/model.h"
#include "rotascope/io/text.h"
#include "rotascope/twoview/lens.h"

namespace rotascope::io {
namespace {

/// Removes a folder that it made, unless files have appeared in it.
class OutputFolder {
 public:
  explicit OutputFolder(const std::filesystem::path& path) : path_(path) {
    std::error_code error;
    is_new_ = create_directory(path, error);
    if (error) throw OutputError(path, "cannot be made a folder: " + error.message());
  }
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder() {
    std::error_code not_empty;
    if (is_new_) remove(path_, not_empty);
  }

 private:
  std::filesystem::path path_;
  bool is_new_ = false;
};

/// One of a model's files. Its two forms have the same fields in the same order, and a number's type gives
/// its size in the binary one.
class ModelFile {
 public:
  ModelFile(const Writing& writing, const std::string& stem, bool is_binary, std::uint64_t count,
            std::string_view columns)
      : output(writing.path / (stem + (is_binary ? ".bin" : ".txt")), writing.stop), is_binary_(is_binary) {
    is_binary ? put(count) : output.line("#", columns);
  }

  template <typename... Numbers>
  void put(const Numbers&... numbers) {
    if (!is_binary_) return output.fields(numbers...);
    (output.raw({reinterpret_cast<const char*>(&numbers), sizeof numbers}), ...);
  }

  void putPose(const RigidMotion& pose) {
    put(pose.rotation.w, pose.rotation.x, pose.rotation.y, pose.rotation.z, pose.translation);
  }

  /// A number in the binary form and a word in the text.
  void putChoice(std::int32_t number, std::string_view word) {
    is_binary_ ? put(number) : output.fields(word);
  }

  void putSensor(std::int32_t type, std::uint32_t id) {
    putChoice(type, type == ColmapLayout::kCameraSensor ? "CAMERA" : "IMU");
    put(id);
  }

  void putName(const std::string& name) {
    is_binary_ ? output.raw({name.c_str(), name.size() + 1}) : output.line(name);
  }

  void putEmptyList() {
    if (is_binary_) put(std::uint64_t{0});
  }

  void endRecord() {
    if (!is_binary_) output.line();
  }

  TextOutput output;

 private:
  bool is_binary_;
};

void putCameras(const ColmapLayout& layout, ModelFile& file) {
  for (const auto& [id, intrinsics] : layout.cameras) {
    const LensModel* model = findLensModel(intrinsics.model);
    file.put(id);
    file.putChoice(model ? static_cast<std::int32_t>(model - lensModels().data()) : -1, intrinsics.model);
    file.put(intrinsics.width_px, intrinsics.height_px);
    for (const double parameter : intrinsics.parameters) file.put(parameter);
    file.endRecord();
  }
}

void putImages(const ColmapModel& model, ModelFile& file) {
  for (std::size_t k = 0; const ColmapLayout::Image& image : model.layout.images) {
    file.put(image.id);
    file.putPose(model.camera_from_world[k++]);
    file.put(image.camera_id);
    file.putName(image.name);
    file.putEmptyList();
    file.endRecord();
  }
}

void putPoints(std::span<const ScenePoint> points, ModelFile& file) {
  for (std::uint64_t id = 1; const auto& [position, rgb] : points) {
    file.put(id++, position, rgb[0], rgb[1], rgb[2], 0.0);
    file.putEmptyList();
    file.endRecord();
  }
}

void putRigs(const ColmapLayout& layout, ModelFile& file) {
  for (const auto& [id, sensors] : layout.rigs) {
    file.put(id, static_cast<std::uint32_t>(sensors.size()));
    file.putSensor(sensors[0].type, sensors[0].id);
    for (const auto& [type, sensor_id, sensor_from_rig] : std::span(sensors).subspan(1)) {
      file.putSensor(type, sensor_id);
      file.put(static_cast<std::uint8_t>(sensor_from_rig.has_value()));
      if (sensor_from_rig) file.putPose(*sensor_from_rig);
    }
    file.endRecord();
  }
}

void putFrames(const ColmapModel& model, ModelFile& file) {
  for (std::size_t k = 0; const auto& [id, rig_id, captures] : model.layout.frames) {
    file.put(id, rig_id);
    file.putPose(model.rig_from_world[k++]);
    file.put(static_cast<std::uint32_t>(captures.size()));
    for (const auto& [type, sensor_id, data_id] : captures) {
      file.putSensor(type, sensor_id);
      file.put(data_id);
    }
    file.endRecord();
  }
}

void checkBinaryCalibrations(const Writing& writing, const ColmapLayout& layout) {
  for (const auto& [id, intrinsics] : layout.cameras) {
    const LensModel* model = findLensModel(intrinsics.model);
    if (!model || model->parameters.size() != intrinsics.parameters.size()) {
      throw OutputError(writing.path, "a binary model cannot hold camera " + std::to_string(id) +
                                          ", whose model is unknown or has the wrong number of parameters");
    }
  }
}

void writeModelFiles(const Writing& writing, const ColmapModel& model, bool is_binary) {
  const ColmapLayout& layout = model.layout;
  if (is_binary) checkBinaryCalibrations(writing, layout);
  const OutputFolder folder(writing.path);
  std::list<ModelFile> files;
  const auto file = [&](const char* stem, std::size_t count, std::string_view columns) -> ModelFile& {
    return files.emplace_back(writing, stem, is_binary, count, columns);
  };
  putCameras(layout, file("cameras", layout.cameras.size(), "CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]"));
  putImages(model,
            file("images", layout.images.size(),
                 "IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME, and then a line for observations"));
  putPoints(writing.poses.points(),
            file("points3D", writing.poses.points().size(), "POINT3D_ID, X, Y, Z, R, G, B, ERROR"));
  if (!layout.frames.empty()) {
    putRigs(layout, file("rigs", layout.rigs.size(),
                         "RIG_ID, NUM_SENSORS, REF_SENSOR_TYPE, REF_SENSOR_ID, SENSORS[]"));
    putFrames(model, file("frames", layout.frames.size(),
                          "FRAME_ID, RIG_ID, QW, QX, QY, QZ, TX, TY, TZ, NUM_DATA_IDS, DATA_IDS[]"));
  }
  for (ModelFile& written : files) written.output.finish();
  for (ModelFile& written : files) written.output.commit();

  std::vector<std::string> rivals;
  if (!is_binary) rivals.emplace_back("images.bin");
  if (layout.frames.empty()) rivals.emplace_back(is_binary ? "frames.bin" : "frames.txt");
  for (const std::string& rival : rivals) {
    if (fileBeside(writing.path / "images.txt", rival))
      writing.warnings.add("The folder also holds " + rival + ", whose poses COLMAP will prefer.");
  }
}

}  // namespace

void writeColmapModel(const Writing& writing) {
  const ColmapModel model = assembleColmapModel(writing);
  const bool has_blanks = std::ranges::any_of(model.layout.images, [](const ColmapLayout::Image& image) {
    return image.name.empty() || std::ranges::any_of(image.name, isBlank);
  });
  if (has_blanks)
    writing.warnings.add("Wrote a binary model, since a text one cannot hold the blanks in names.");
  writeModelFiles(writing, model, has_blanks);
}

void writeColmapBinary(const Writing& writing) {
  writeModelFiles(writing, assembleColmapModel(writing), true);
}

}  // namespace rotascope::io
