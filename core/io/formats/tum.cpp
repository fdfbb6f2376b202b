#include <algorithm>
#include <string>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

struct TimedPose {
  std::string time;
  Vector3 position;
  Rotation rotation;
  std::size_t line = 0;
};

/// Times that are all whole numbers are ids. Other times are kept as names, and cameras go by their order.
void readTum(const Reading& reading) {
  std::vector<TimedPose> poses;
  bool times_are_ids = true;
  while (std::optional<Line> line = reading.input.next()) {
    std::string time(line->word());
    const double seconds = finiteNumber(time);
    std::ranges::replace(time, ',', '.');
    // A time of "1.000" has no thousands in it.
    if (ambiguousMark(time) && time.ends_with("000")) appendShortest(time = "", seconds);
    times_are_ids = times_are_ids && parseWholeNumber(time);
    poses.push_back({time, line->vector3(), line->quaternionXyzw(), line->number()});
    line->expectEnd();
    unitQuaternion(poses.back().rotation);
    if (poses.size() > reading.job.options.limits.cameras)
      throw Fault("the file is beyond the limit on cameras");
  }
  if (!times_are_ids) reading.scene.setKeyedByOrder();
  for (std::size_t row = 0; row < poses.size(); ++row) {
    const TimedPose& pose = poses[row];
    const CameraIndex camera = reading.scene.camera(times_are_ids ? wholeNumber(pose.time) : row);
    if (!times_are_ids) reading.scene.setName(camera, pose.time);
    reading.scene.setRotation(camera, pose.rotation, pose.line);
    reading.scene.setPosition(camera, pose.position);
  }
}

void writeTum(const Writing& writing) {
  const std::vector<std::string>& names = writing.scene.camera_names;
  const bool names_are_times =
      std::ranges::all_of(
          names,
          [](const std::string& name) { return !name.empty() && isDigit(name[0]) && parseNumber(name); }) &&
      !std::ranges::all_of(names, [](const std::string& name) { return parseWholeNumber(name).has_value(); });
  const std::vector<Vector3> positions = writing.positions();
  TextOutput output(writing.path, writing.stop);
  output.line("# timestamp tx ty tz qx qy qz qw");
  for (const CameraIndex camera : writing.orientedCameras()) {
    output.line(names_are_times ? names[camera] : std::to_string(writing.graph.ids()[camera]),
                positions[camera], Xyzw{writing.rotation(camera)});
  }
  output.commit();
}

}  // namespace

Codec tumCodec() {
  return {.format = {"tum",
                     "TUM trajectory",
                     {".tum", ".tum.txt", ".txt"},
                     {.reads_rotations = true, .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 8); },
          .read = readTum,
          .write = writeTum};
}

}  // namespace rotascope::io
