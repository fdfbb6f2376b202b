#include <algorithm>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// Other files have nine fields too: a trajectory with ids, or edges with the translation first.
bool isGlomapPairs(const Sample& sample) {
  if (!sample.isRow(0, 9, 2)) return false;
  const double own = sample.shareWithQuaternionAt(2);
  if (std::max(sample.shareWithQuaternionAt(4), sample.shareWithQuaternionAt(5)) > own) return false;
  const bool has_names = !parseNumber(sample.fields(0)[0]) && !parseNumber(sample.fields(0)[1]);
  return has_names || own > 0.5;
}

void readGlomapPairs(const Reading& reading) {
  reading.scene.setScaleless();
  while (std::optional<Line> line = reading.input.next()) {
    const CameraIndex first = reading.scene.cameraNamed(line->word());
    const CameraIndex second = reading.scene.cameraNamed(line->word());
    const Rotation second_from_first =
        line->quaternion(reading.job.options.quaternion_order.value_or(QuaternionOrder::Wxyz));
    EdgeRecord edge = EdgeRecord::fromRelativePose(first, second, second_from_first, line->vector3());
    line->expectEnd();
    edge.line = line->number();
    reading.scene.addEdge(edge);
  }
}

void writeGlomapPairs(const Writing& writing) {
  const std::vector<std::string> labels = writing.labelsWithoutBlanks(writing.scene);
  TextOutput output(writing.path, writing.stop);
  for (EdgeIndex e = 0; e < writing.graph.edgeCount(); ++e) {
    const Edge& edge = writing.graph.edges()[e];
    const Rotation j_from_i = edge.i_from_j.inverse();
    output.line(labels[edge.i], labels[edge.j], Wxyz{j_from_i}, -(j_from_i * writing.translation(e)));
  }
  output.commit();
}

void readGlomapRotations(const Reading& reading) {
  while (std::optional<Line> line = reading.input.next()) {
    const CameraIndex camera = reading.scene.cameraNamed(line->word());
    reading.scene.setRotation(camera, line->quaternionWxyz().inverse(), line->number());
    line->expectEnd();
  }
}

void writeGlomapRotations(const Writing& writing) {
  const std::vector<std::string> labels = writing.labelsWithoutBlanks(writing.scene);
  TextOutput output(writing.path, writing.stop);
  for (const CameraIndex camera : writing.orientedCameras()) {
    output.line(labels[camera], Wxyz{writing.rotation(camera).inverse()});
  }
  output.commit();
}

}  // namespace

Codec glomapGraphCodec() {
  return {.format = {"glomap",
                     "GLOMAP pairs",
                     {".txt", "relpose.txt"},
                     {.reads_graph = true, .writes_graph = true}},
          .recognises = isGlomapPairs,
          .read = readGlomapPairs,
          .write = writeGlomapPairs,
          .quaternions = QuaternionSpelling{QuaternionOrder::Wxyz, true}};
}

Codec glomapRotationsCodec() {
  return {.format = {"glomap-rotations",
                     "GLOMAP rotations",
                     {".txt", "rotations.txt"},
                     {.reads_rotations = true, .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 5, 1); },
          .read = readGlomapRotations,
          .write = writeGlomapRotations};
}

}  // namespace rotascope::io
