// The input and the results of RCD and iRotAvg. Both list rotations in the order of the cameras' ids.

#include <algorithm>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

void readRcdRotation(Line& line, CameraIndex camera, const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  const Rotation camera_from_world =
      line.quaternion(reading.job.options.quaternion_order.value_or(QuaternionOrder::Wxyz));
  line.expectEnd();
  if (!isZero(camera_from_world)) scene.setRotation(camera, camera_from_world.inverse(), line.number());
}

void readRcdGraph(const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  Line counts = reading.input.require("the counts");
  const std::uint64_t edge_count = counts.whole();
  const std::uint64_t camera_count = counts.whole();
  const std::uint64_t fixed_count = counts.whole();
  counts.expectEnd();

  std::vector<CameraId> ids;
  const auto camera = [&](CameraId id) {
    const CameraIndex index = scene.camera(id);
    if (index == ids.size()) ids.push_back(id);
    return index;
  };
  const std::string last_edge = "the last of its " + countText(edge_count, "edge");
  for (std::uint64_t e = 0; e < edge_count; ++e) {
    Line line = reading.input.require(last_edge);
    scene.addEdge(
        {.i = camera(line.whole()),
         .j = camera(line.whole()),
         .i_from_j =
             line.quaternion(reading.job.options.quaternion_order.value_or(QuaternionOrder::Wxyz)).inverse(),
         .line = line.number()});
    line.expectEnd();
  }

  std::ranges::sort(ids);
  std::size_t given = 0;
  while (std::optional<Line> line = reading.input.next()) {
    if (line->restFields().size() == 6)
      throw Fault("the first line says " + countText(edge_count, "edge") + ", and there are more");
    if (given == ids.size()) throw Fault("there are more rotations than the edges have cameras");
    readRcdRotation(*line, scene.camera(ids[given++]), reading);
  }
  if (given < fixed_count)
    reading.input.require("the last of its " + countText(fixed_count, "fixed rotation"));
  if (ids.size() != camera_count) {
    reading.warnings.add("The first line says " + countText(camera_count, "camera") +
                         ", and the edges have " + std::to_string(ids.size()) + ".");
  }
  if (fixed_count > 1)
    reading.warnings.add("The file fixes " + countText(fixed_count, "rotation") + ". Here all are free.");
}

void readRcdRotations(const Reading& reading) {
  reading.scene.setKeyedByOrder();
  CameraId id = 0;
  bool in_weights = false;
  while (std::optional<Line> line = reading.input.next()) {
    // iRotAvg goes on with one weight for each edge.
    in_weights |= line->terminated() && line->restFields(2).size() == 1;
    if (in_weights) {
      line->real();
      line->expectEnd();
      reading.warnings.count({"Skipped", "edge weight"}, line->number());
    } else {
      readRcdRotation(*line, reading.scene.camera(id++), reading);
    }
  }
}

}  // namespace

Codec rcdGraphCodec() {
  return {.format = {"rcd", "RCD or iRotAvg input", {".txt"}, {.reads_graph = true, .reads_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 3) && sample.isRow(1, 6); },
          .read = readRcdGraph,
          .quaternions = QuaternionSpelling{QuaternionOrder::Wxyz, true}};
}

Codec rcdRotationsCodec() {
  return {.format = {"rcd-rotations", "RCD or iRotAvg results", {".txt"}, {.reads_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 4); },
          .read = readRcdRotations};
}

}  // namespace rotascope::io
