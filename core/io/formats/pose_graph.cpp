// Reads g2o and TORO, which differ only in their tags and in how they spell a pose.

#include "rotascope/io/formats/detail/pose_graph.h"

#include <algorithm>
#include <array>
#include <string>

#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// How a record spells its pose, and its information if it has any.
enum class Spelling { Quaternion, RollPitchYaw, Planar, ToroPlanar };

struct PoseTag {
  std::string_view tag;
  Dialect dialect;
  bool is_edge;
  Spelling spelling;
};

constexpr std::array<PoseTag, 10> kPoseTags{{
    {"EDGE_SE3:QUAT", Dialect::G2o, true, Spelling::Quaternion},
    {"VERTEX_SE3:QUAT", Dialect::G2o, false, Spelling::Quaternion},
    {"EDGE_SE2", Dialect::G2o, true, Spelling::Planar},
    {"VERTEX_SE2", Dialect::G2o, false, Spelling::Planar},
    {"EDGE3", Dialect::Toro, true, Spelling::RollPitchYaw},
    {"VERTEX3", Dialect::Toro, false, Spelling::RollPitchYaw},
    {"EDGE2", Dialect::Toro, true, Spelling::ToroPlanar},
    {"VERTEX2", Dialect::Toro, false, Spelling::ToroPlanar},
    {"EDGE", Dialect::Toro, true, Spelling::ToroPlanar},
    {"VERTEX", Dialect::Toro, false, Spelling::ToroPlanar},
}};

constexpr std::array<std::size_t, 6> kToroPlanarInformation{informationIndex(0, 0), informationIndex(0, 1),
                                                            informationIndex(1, 1), informationIndex(5, 5),
                                                            informationIndex(0, 5), informationIndex(1, 5)};

const PoseTag* findPoseTag(std::string_view word) {
  const auto* found = std::ranges::find(kPoseTags, word, &PoseTag::tag);
  return found == kPoseTags.end() ? nullptr : found;
}

bool isPlanar(Spelling spelling) {
  return spelling == Spelling::Planar || spelling == Spelling::ToroPlanar;
}

struct SpelledPose {
  Vector3 position;
  Rotation rotation;
};

SpelledPose readSpelledPose(Line& line, Spelling spelling) {
  if (spelling == Spelling::Quaternion) return {line.vector3(), line.quaternionXyzw()};
  if (isPlanar(spelling))
    return {{line.real(), line.real(), 0}, Rotation::fromAxisAngle({0, 0, line.real()})};
  const Vector3 position = line.vector3();
  const auto [roll, pitch, yaw] = line.vector3();
  return {position, Rotation::fromAxisAngle({0, 0, yaw}) * Rotation::fromAxisAngle({0, pitch, 0}) *
                        Rotation::fromAxisAngle({roll, 0, 0})};
}

class PoseGraphReader {
 public:
  explicit PoseGraphReader(const Reading& reading) : reading_(reading) {}

  void read(Line& line) {
    const std::string_view word = line.word();
    const PoseTag* tag = findPoseTag(word);
    if (!tag) return skip(word, line);
    return tag->is_edge ? readEdge(line, tag->spelling) : readVertex(line, tag->spelling);
  }

 private:
  void skip(std::string_view word, const Line& line) {
    if (parseNumber(word)) throw Fault("the line begins with a number, not with a tag such as EDGE_SE3:QUAT");
    const bool begins_a_tag =
        std::ranges::any_of(kPoseTags, [&](const PoseTag& known) { return known.tag.starts_with(word); });
    if (begins_a_tag && line.rest().empty()) throw Fault("the line is cut off within its tag");
    reading_.warnings.count({"Skipped", "record", "of another kind"}, line.number(), excerpt(word));
  }

  void readVertex(Line& line, Spelling spelling) {
    const CameraIndex camera = reading_.scene.camera(line.whole());
    const SpelledPose pose = readSpelledPose(line, spelling);
    line.expectEnd();
    reading_.scene.setPosition(camera, pose.position);
    if (!isZero(pose.rotation)) reading_.scene.setRotation(camera, pose.rotation, line.number());
  }

  void readEdge(Line& line, Spelling spelling) {
    const CameraIndex i = reading_.scene.camera(line.whole());
    const CameraIndex j = reading_.scene.camera(line.whole());
    const SpelledPose pose = readSpelledPose(line, spelling);
    const bool has_information = !line.atEnd();
    if (has_information) {
      readInformation(line, spelling);
    } else if (!line.terminated() && previous_had_information_) {
      throw Fault("the line is cut off: it has no line end, and lacks the information that others have");
    }
    previous_had_information_ = has_information;
    reading_.scene.addEdge({.i = i,
                            .j = j,
                            .i_from_j = pose.rotation,
                            .translation = pose.position,
                            .information = has_information ? &information_ : nullptr,
                            .planar = isPlanar(spelling),
                            .line = line.number()});
  }

  void readInformation(Line& line, Spelling spelling) {
    // Two thirds of the numbers are information, and most files repeat it on every line.
    if (spelling == information_spelling_ && line.rest() == information_text_) return;
    information_text_ = line.rest();
    information_spelling_ = spelling;
    if (isPlanar(spelling)) {
      information_ = {};
      for (const std::size_t index :
           spelling == Spelling::Planar ? kPlanarInformation : kToroPlanarInformation) {
        information_[index] = line.real();
      }
    } else {
      for (double& entry : information_) entry = line.real();
    }
    line.expectEnd();
  }

  const Reading& reading_;
  Information information_{};
  std::string information_text_;
  Spelling information_spelling_ = Spelling::Quaternion;
  bool previous_had_information_ = false;
};

}  // namespace

bool isPoseGraph(const Sample& sample, Dialect dialect) {
  for (Line line : sample.lines) {
    if (line.atEnd()) continue;
    const PoseTag* tag = findPoseTag(line.word());
    if (tag && (line.atEnd() || parseNumber(line.word()))) return tag->dialect == dialect;
  }
  return false;
}

void readPoseGraph(const Reading& reading) {
  reading.scene.setFacing(Facing::PlusX);
  PoseGraphReader reader(reading);
  while (std::optional<Line> line = reading.input.next()) reader.read(*line);
}

Codec toroCodec() {
  return {.format = {"toro", "TORO pose graph", {".graph"}, {.reads_graph = true, .reads_rotations = true}},
          .recognises = [](const Sample& sample) { return isPoseGraph(sample, Dialect::Toro); },
          .read = readPoseGraph};
}

}  // namespace rotascope::io
