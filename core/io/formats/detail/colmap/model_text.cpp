#include <algorithm>
#include <map>
#include <system_error>
#include <tuple>
#include <utility>

#include "rotascope/io/formats/detail/colmap/model.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

void readTextCalibrations(TextInput& input, Calibrations& calibrations) {
  while (std::optional<Line> line = input.next()) {
    const std::uint64_t id = line->whole();
    Intrinsics& intrinsics = calibrations[id] = {asUtf8(line->word()), line->whole(), line->whole()};
    constexpr std::size_t kMostParameters = 64;
    while (!line->atEnd() && intrinsics.parameters.size() < kMostParameters)
      intrinsics.parameters.push_back(line->real());
    line->expectEnd();
  }
}

/// An image's line is followed by one of observations, in threes, which may be empty. Editors and scripts
/// drop the empty ones, and an image's line is told by its name: it is no number, or it is the tenth field.
bool isImageLine(const Line& line) {
  const std::vector<std::string_view> fields = line.restFields(12);
  return fields.size() % 3 != 0 ||
         (fields.size() == 12 && !(parseNumber(fields[9]) && parseNumber(fields[11])));
}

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

/// Writes each different calibration once. Returns the id of each camera's.
std::vector<std::size_t> writeTextCalibrations(const Writing& writing, std::span<const CameraIndex> cameras,
                                               TextOutput& output) {
  const Intrinsics stand_in{"SIMPLE_PINHOLE", 1000, 1000, {1000, 500, 500}};
  std::map<std::tuple<std::string, std::uint64_t, std::uint64_t, std::vector<double>>, std::size_t> written;
  std::vector<std::size_t> ids(writing.graph.cameraCount());
  output.line("# CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]");
  for (const CameraIndex camera : cameras) {
    const std::optional<Intrinsics> own =
        writing.scene.intrinsics.empty() ? std::nullopt : writing.scene.intrinsics[camera];
    if (!own) writing.warnings.count({"Gave", "camera", "a stand-in calibration, for lack of one"});
    const auto [model, width, height, parameters] = own.value_or(stand_in);
    const auto [entry, is_new] = written.try_emplace({model, width, height, parameters}, written.size() + 1);
    ids[camera] = entry->second;
    if (!is_new) continue;
    output.fields(entry->second, model, width, height);
    for (const double parameter : parameters) output.fields(parameter);
    output.line();
  }
  return ids;
}

}  // namespace

void readColmapText(const Reading& reading, TextInput& input) {
  Calibrations calibrations;
  readBeside(input.path(), "cameras.txt", reading.job,
             [&](TextInput& cameras) { readTextCalibrations(cameras, calibrations); });
  bool after_image = false;
  while (std::optional<Line> line = input.next()) {
    if (std::exchange(after_image, false) && !isImageLine(*line)) continue;
    const ColmapImage image{line->whole(), line->quaternionWxyz(), line->vector3(), line->whole(),
                            line->rest()};
    if (image.name.empty()) throw Fault("the line is cut off before the image's name");
    addColmapImage(image, calibrations, reading.scene);
    after_image = true;
  }
  readBeside(input.path(), "points3D.txt", reading.job, [&](TextInput& points) {
    while (std::optional<Line> line = points.next()) {
      line->whole();
      reading.scene.addPoint({line->vector3(), line->rgb()});
    }
  });
}

void writeColmapText(const Writing& writing) {
  const std::vector<CameraIndex> oriented = writing.orientedCameras();
  const std::vector<std::string> labels = writing.labelsWithoutBlanks();
  const std::vector<Vector3> positions = writing.positions();
  if (writing.scene.positions.empty()) {
    writing.warnings.add(writing.scene.translations.empty()
                             ? "The scene has no positions, so every camera is at the origin."
                             : "The positions are fitted to the relative translations.");
  }
  constexpr CameraId kLargestImageId = 2147483646;
  const bool keeps_ids = std::ranges::max(writing.graph.ids()) <= kLargestImageId;
  if (!keeps_ids)
    writing.warnings.add("The ids are too large for COLMAP, so the images are numbered from 1.");

  const OutputFolder folder(writing.path);
  TextOutput cameras(writing.path / "cameras.txt", writing.stop);
  TextOutput images(writing.path / "images.txt", writing.stop);
  TextOutput points(writing.path / "points3D.txt", writing.stop);
  const std::vector<std::size_t> calibration_ids = writeTextCalibrations(writing, oriented, cameras);
  images.line("# IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME, and then a line for observations");
  for (const CameraIndex camera : oriented) {
    const Rotation camera_from_world = writing.rotation(camera).inverse();
    images.line(keeps_ids ? writing.graph.ids()[camera] : camera + 1, Wxyz{camera_from_world},
                -(camera_from_world * positions[camera]), calibration_ids[camera], labels[camera]);
    images.line();
  }
  points.line("# POINT3D_ID, X, Y, Z, R, G, B, ERROR");
  std::size_t point_id = 0;
  for (const auto& [position, rgb] : writing.scene.points)
    points.line(++point_id, position, rgb[0], rgb[1], rgb[2], 0);
  for (TextOutput* file : {&cameras, &images, &points}) file->finish();
  for (TextOutput* file : {&cameras, &images, &points}) file->commit();

  for (const char* rival : {"images.bin", "frames.txt"}) {
    if (fileBeside(writing.path / "images.txt", rival)) {
      writing.warnings.add("The folder also holds " + std::string(rival) +
                           ", whose poses COLMAP will prefer.");
    }
  }
}

}  // namespace rotascope::io
