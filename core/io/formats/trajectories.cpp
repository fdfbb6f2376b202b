// Files with one pose on each line, as world_from_camera and the centre.

#include <algorithm>
#include <cmath>
#include <string>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/matching.h"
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

/// Times that are all whole numbers also serve as ids. Other times are kept as names, and cameras go by their
/// order.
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
    reading.scene.setTime(camera, secondsOf(finiteNumber(pose.time)));
    reading.scene.setRotation(camera, pose.rotation, pose.line);
    reading.scene.setPosition(camera, pose.position);
  }
}

/// TUM's line, and then the node's id.
void readRtabmap(const Reading& reading) {
  while (std::optional<Line> line = reading.input.next()) {
    const double stamp = line->real();
    const Vector3 position = line->vector3();
    const Rotation rotation = line->quaternionXyzw();
    const CameraIndex camera = reading.scene.camera(line->whole());
    line->expectEnd();
    reading.scene.setTime(camera, secondsOf(stamp));
    reading.scene.setRotation(camera, rotation, line->number());
    reading.scene.setPosition(camera, position);
  }
}

/// The 3×4 matrix by rows. The times are in a file of their own.
void readKitti(const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  scene.setKeyedByOrder();
  for (CameraId id = 0; std::optional<Line> line = reading.input.next(); ++id) {
    std::array<double, 12> m{};
    for (double& entry : m) entry = line->real();
    line->expectEnd();
    scene.setRotation(scene.camera(id),
                      rotationFromMatrix({m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]}));
    scene.setPosition(scene.camera(id), {m[3], m[7], m[11]});
  }
  readBeside(reading.input.path(), "times.txt", reading.job, [&](TextInput& input) {
    std::vector<double> stamps;
    while (std::optional<Line> line = input.next())
      stamps.push_back(parseNumber(line->rest()).value_or(std::nan("")));
    // A file of so common a name may be about something else.
    const bool fits = !stamps.empty() && scene.find(stamps.size() - 1) && !scene.find(stamps.size()) &&
                      std::ranges::all_of(stamps, [](double stamp) { return std::isfinite(stamp); });
    for (CameraId id = 0; fits && id < stamps.size(); ++id)
      scene.setTime(scene.camera(id), secondsOf(stamps[id]));
  });
}

void writeTum(const Writing& writing) {
  const std::vector<std::string>& names = writing.scene.camera_names;
  const bool names_are_times =
      std::ranges::all_of(
          names,
          [](const std::string& name) { return !name.empty() && isDigit(name[0]) && parseNumber(name); }) &&
      !std::ranges::all_of(names, [](const std::string& name) { return parseWholeNumber(name).has_value(); });
  const std::vector<std::optional<double>>& times_s = writing.scene.times_s;
  const bool has_times = hasDistinctTimes(writing.scene) && !timesAreIds(writing.scene) &&
                         std::ranges::all_of(times_s, &std::optional<double>::has_value);
  const Positions positions = writing.positionsOrOrigin();
  TextOutput output(writing.path, writing.stop);
  output.line("# timestamp tx ty tz qx qy qz qw");
  for (const CameraIndex camera : writing.orientedCameras()) {
    std::string time = names_are_times ? names[camera] : std::to_string(writing.graph.ids()[camera]);
    if (has_times && !names_are_times) appendShortest(time = "", times_s[camera].value_or(0));
    output.line(time, positions[camera], Xyzw{writing.rotation(camera)});
  }
  output.commit();
}

void writeKitti(const Writing& writing) {
  const Positions positions = writing.positionsOrOrigin();
  const std::vector<CameraIndex> cameras = writing.orientedCameras();
  const std::span<const CameraId> ids = writing.graph.ids();
  if (ids[cameras.back()] - ids[cameras.front()] + 1 != cameras.size())
    writing.warnings.add(
        "The cameras' ids have gaps, which KITTI poses cannot show: the lines follow the order of the ids.");
  TextOutput output(writing.path, writing.stop);
  for (const CameraIndex camera : cameras) {
    const Matrix3 m = writing.rotation(camera).matrix();
    const Vector3& t = positions[camera];
    output.line(m[0], m[1], m[2], t.x, m[3], m[4], m[5], t.y, m[6], m[7], m[8], t.z);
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

Codec rtabmapCodec() {
  return {.format = {"rtabmap", "RTAB-Map poses with ids", {".txt"}, {.reads_rotations = true}},
          .recognises =
              [](const Sample& sample) {
                return sample.isRow(0, 9) && parseWholeNumber(sample.fields(0)[8]) &&
                       sample.shareWithQuaternionAt(4) > std::max(0.5, sample.shareWithQuaternionAt(5));
              },
          .read = readRtabmap};
}

Codec kittiCodec() {
  return {.format = {"kitti",
                     "KITTI poses",
                     {".kitti", ".kitti.txt", ".txt"},
                     {.reads_rotations = true, .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 12); },
          .read = readKitti,
          .write = writeKitti};
}

}  // namespace rotascope::io
