// The two formats in JSON: Open3D's pose graph, and the transforms.json of NeRF and its successors.

#include <nlohmann/json.hpp>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

using Json = nlohmann::json;

bool isJsonWith(const Sample& sample, std::string_view word) {
  return !sample.lines.empty() && sample.lines[0].rest().starts_with('{') &&
         sample.bytes.find(word) != std::string_view::npos;
}

Json readJson(const Reading& reading) {
  std::string text;
  while (const std::optional<Line> line = reading.input.nextRaw()) text.append(asUtf8(line->text())) += '\n';
  try {
    return Json::parse(text, nullptr, true, true);
  } catch (const Json::parse_error& error) {
    const std::string_view before = std::string_view(text).substr(0, std::min(error.byte, text.size()) - 1);
    throw InputError(reading.input.path(), std::ranges::count(before, '\n') + 1,
                     error.byte > text.size() ? "the JSON is cut off" : "this is not valid JSON");
  } catch (const Json::out_of_range&) {
    throw Fault("a number is too large");
  }
}

const Json& jsonMember(const Json& object, const char* key) {
  if (!object.contains(key)) throw Fault("there is no " + excerpt(key));
  return object[key];
}

template <typename Read>
void forEachJson(const Json& object, const char* key, const std::string& noun, const Read& read) {
  const Json& list = jsonMember(object, key);
  if (!list.is_array()) throw Fault(excerpt(key) + " is not a list");
  for (std::size_t k = 0; k < list.size(); ++k)
    atPlace([&] { return noun + " " + std::to_string(k); }, [&] { read(list[k], k); });
}

/// A list of numbers, or of lists of them, as one list.
std::vector<double> jsonNumbers(const Json& object, const char* key,
                                std::initializer_list<std::size_t> counts) {
  std::vector<double> numbers;
  // A value that is no list counts as a list of itself.
  for (const Json& row : jsonMember(object, key)) {
    for (const Json& entry : row) {
      if (!entry.is_number()) throw Fault(excerpt(key) + " holds something that is not a number");
      numbers.push_back(entry.get<double>());
    }
  }
  if (std::ranges::count(counts, numbers.size()) == 0) {
    throw Fault(excerpt(key) + " has " + std::to_string(numbers.size()) + " numbers, not " +
                std::to_string(*counts.begin()));
  }
  return numbers;
}

CameraId jsonId(const Json& object, const char* key) {
  const Json& id = jsonMember(object, key);
  if (!id.is_number_unsigned()) throw Fault(excerpt(key) + " is not a node's number");
  return id.get<CameraId>();
}

/// Open3D writes a 4×4 matrix by columns.
RigidMotion open3dMotion(const Json& object, const char* key) {
  const std::vector<double> m = jsonNumbers(object, key, {16});
  return {rotationFromMatrix({m[0], m[4], m[8], m[1], m[5], m[9], m[2], m[6], m[10]}), {m[12], m[13], m[14]}};
}

void readOpen3d(const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  const Json graph = readJson(reading);
  forEachJson(graph, "nodes", "node", [&](const Json& node, std::size_t id) {
    const RigidMotion world_from_node = open3dMotion(node, "pose");
    scene.setRotation(scene.camera(id), world_from_node.rotation);
    scene.setPosition(scene.camera(id), world_from_node.translation);
  });
  forEachJson(graph, "edges", "edge", [&](const Json& edge, std::size_t /*place*/) {
    // Its rows are the rotation's and then the translation's.
    const std::vector<double> values = jsonNumbers(edge, "information", {36});
    Information information{};
    for (std::size_t row = 0; row < 6; ++row) {
      for (std::size_t column = row; column < 6; ++column)
        information[informationIndex(row, column)] = values[(row + 3) % 6 + 6 * ((column + 3) % 6)];
    }
    if (lacksRotationInformation(information))
      return reading.warnings.count({"Left out", "edge", "whose rotation information is zero"});
    const RigidMotion target_from_source = open3dMotion(edge, "transformation");
    scene.addEdge({.i = scene.camera(jsonId(edge, "target_node_id")),
                   .j = scene.camera(jsonId(edge, "source_node_id")),
                   .i_from_j = target_from_source.rotation,
                   .translation = target_from_source.translation,
                   .information = &information,
                   .axes = RotationAxes::RotationVector});
  });
}

/// Its cameras have OpenGL's axes, which are Bundler's.
void readNerfTransforms(const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  forEachJson(readJson(reading), "frames", "frame", [&](const Json& frame, std::size_t /*place*/) {
    const Json& name = jsonMember(frame, "file_path");
    if (!name.is_string()) throw Fault("\"file_path\" is not text");
    const std::vector<double> m = jsonNumbers(frame, "transform_matrix", {16, 12});
    const CameraIndex camera = scene.cameraNamed(name.get<std::string>());
    scene.setRotation(
        camera, rotationFromMatrix({m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]}) * kBundlerFlip);
    scene.setPosition(camera, {m[3], m[7], m[11]});
  });
}

}  // namespace

Codec open3dCodec() {
  return {
      .format = {"open3d", "Open3D pose graph", {".json"}, {.reads_graph = true, .reads_rotations = true}},
      .recognises = [](const Sample& sample) { return isJsonWith(sample, "\"PoseGraph"); },
      .read = readOpen3d};
}

Codec nerfTransformsCodec() {
  return {.format = {"transforms", "NeRF transforms.json", {".json"}, {.reads_rotations = true}},
          .recognises = [](const Sample& sample) { return isJsonWith(sample, "\"transform_matrix\""); },
          .read = readNerfTransforms,
          .names_in_folder = {"transforms.json"}};
}

}  // namespace rotascope::io
