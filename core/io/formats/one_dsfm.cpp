// 1DSfM's files, whose cameras have Bundler's axes.

#include <unordered_set>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/formats/detail/bundler.h"

namespace rotascope::io {
namespace {

void readEpipolarGeometries(const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  const auto read_beside = [&](const std::string& name, const auto& read) {
    return readBeside(reading.input.path(), name, reading.job, read);
  };
  std::unordered_set<CameraId> chosen;
  const bool has_choice = read_beside("cc.txt", [&](TextInput& input) {
    while (std::optional<Line> line = input.next()) {
      while (!line->atEnd()) chosen.insert(line->whole());
    }
  });
  for (const CameraId id : chosen) scene.camera(id);

  scene.setScaleless();
  while (std::optional<Line> line = reading.input.next()) {
    const CameraId i = line->whole();
    const CameraId j = line->whole();
    const Rotation i_from_j = rotationFromMatrix(line->matrix3());
    const Vector3 translation = line->vector3();
    line->expectEnd();
    if (has_choice && !(chosen.contains(i) && chosen.contains(j))) {
      reading.warnings.count({"Skipped", "edge", "with a camera that is not in cc.txt"}, line->number());
      continue;
    }
    scene.addEdge({.i = scene.camera(i),
                   .j = scene.camera(j),
                   .i_from_j = kBundlerFlip * i_from_j * kBundlerFlip,
                   .translation = kBundlerFlip * translation,
                   .line = line->number()});
  }
  read_beside("list.txt", [&](TextInput& input) { readBundlerNames(input, scene); });
  read_beside("gt_bundle.out", [&](TextInput& input) { readBundlerReference(input, scene); });
}

void writeEpipolarGeometries(const Writing& writing) {
  TextOutput output(writing.path, writing.stop);
  for (EdgeIndex e = 0; e < writing.graph.edgeCount(); ++e) {
    const Edge& edge = writing.graph.edges()[e];
    output.line(writing.graph.ids()[edge.i], writing.graph.ids()[edge.j],
                (kBundlerFlip * edge.i_from_j * kBundlerFlip).matrix(),
                kBundlerFlip * writing.translation(e));
  }
  output.commit();
}

void readOneDsfmRotations(const Reading& reading) {
  while (std::optional<Line> line = reading.input.next()) {
    const CameraIndex camera = reading.scene.camera(line->whole());
    const Matrix3 camera_from_world = line->matrix3();
    line->expectEnd();
    if (isZero(camera_from_world)) continue;
    reading.scene.setRotation(camera, rotationFromMatrix(camera_from_world).inverse() * kBundlerFlip,
                              line->number());
  }
}

void writeOneDsfmRotations(const Writing& writing) {
  TextOutput output(writing.path, writing.stop);
  for (const CameraIndex camera : writing.orientedCameras()) {
    output.line(writing.graph.ids()[camera], (kBundlerFlip * writing.rotation(camera).inverse()).matrix());
  }
  output.commit();
}

}  // namespace

Codec oneDsfmGraphCodec() {
  return {
      .format = {"1dsfm", "1DSfM pairs", {".txt", "EGs.txt"}, {.reads_graph = true, .writes_graph = true}},
      .recognises = [](const Sample& sample) { return sample.isRow(0, 14); },
      .read = readEpipolarGeometries,
      .write = writeEpipolarGeometries,
      .names_in_folder = {"EGs.txt", "EGs.txt.gz"}};
}

Codec oneDsfmRotationsCodec() {
  return {.format = {"1dsfm-rotations",
                     "1DSfM rotations",
                     {".txt", "rots.txt"},
                     {.reads_rotations = true, .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 10); },
          .read = readOneDsfmRotations,
          .write = writeOneDsfmRotations};
}

}  // namespace rotascope::io
