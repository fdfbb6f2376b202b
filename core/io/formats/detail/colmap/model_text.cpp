#include <cmath>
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

/// Unlike any other number, these may be NaN.
Vector3 readTranslation(Line& line) {
  const auto coordinate = [&] {
    Line ahead = line;
    if (!std::isnan(parseNumber(ahead.word()).value_or(0))) return line.real();
    line = ahead;
    return std::nan("");
  };
  return {coordinate(), coordinate(), coordinate()};
}

}  // namespace

void readColmapText(const Reading& reading, TextInput& input) {
  Calibrations calibrations;
  readBeside(input.path(), "cameras.txt", reading.job,
             [&](TextInput& cameras) { readTextCalibrations(cameras, calibrations); });
  bool after_image = false;
  while (std::optional<Line> line = input.next()) {
    if (std::exchange(after_image, false) && !isImageLine(*line)) {
      reading.scene.has_observations = true;
      continue;
    }
    const ColmapImage image{line->whole(), line->quaternionWxyz(), readTranslation(*line), line->whole(),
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

}  // namespace rotascope::io
