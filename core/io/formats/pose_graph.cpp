#include "rotascope/io/formats/detail/pose_graph.h"

#include <algorithm>
#include <map>
#include <string>

#include "rotascope/io/formats/detail/pose_audit.h"
#include "rotascope/io/formats/detail/pose_information.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

/// The dialect of a record, from what follows its tag. PyFG has g2o's tags, and symbols for ids.
std::optional<Dialect> dialectOfRecord(const PoseTag& tag, const Line& rest) {
  const std::vector<std::string_view> fields = rest.restFields(2);
  if (std::ranges::any_of(fields, [](std::string_view field) { return symbolId(field).has_value(); }))
    return Dialect::Pyfg;
  return fields.empty() || parseNumber(fields[0]) ? std::optional(tag.dialect) : std::nullopt;
}

class PoseGraphReader {
 public:
  explicit PoseGraphReader(const Reading& reading) : reading_(reading), audit_(reading) {}

  void read(TextInput& input) {
    input_ = &input;
    dialect_.reset();
    previous_had_information_ = false;
    ++file_count_;
    audit_.beginFile(input.path());
    reading_.scene.setFile(input.path());
    while (std::optional<Line> line = ahead_ ? std::exchange(ahead_, {}) : input.nextRaw()) {
      const std::size_t number = line->number();
      try {
        readRecord(*line);
      } catch (const Fault& fault) {
        // The input may be a line further by now.
        throw InputError(input.path(), number, fault.what());
      }
    }
  }

  void finish() {
    if (edge_count_ == 0 && !placeholders_.empty()) {
      reading_.warnings.add("No edge has any rotation information, so all are taken for measurements.");
      for (const auto& [edge, information] : placeholders_) add(edge);
    } else {
      for (const auto& [edge, information] : placeholders_) {
        reading_.scene.addPositionEdge(edge, information);
        reading_.warnings.count({"Left out", "edge",
                                 "whose rotation information is zero, since such an edge measures position "
                                 "only and counts for whole poses alone"},
                                edge.line);
      }
    }
    if (decoder_.foundRowOrder())
      reading_.warnings.add(
          "Read the 2D information values by rows, since they are singular in TORO's order.");
    audit_.finish();
    if (keeps_records_) reading_.scene.source().g2o = std::move(kept_);
  }

 private:
  using Kind = PoseRecords::Kind;

  /// Adds `text_` to the kept records, and returns its place.
  std::optional<std::uint32_t> keep(Kind kind) {
    if (!keeps_records_) return std::nullopt;
    kept_.text += text_;
    kept_.records.push_back({kind, kept_.text.size()});
    return kept_.records.size() - 1;
  }

  void readRecord(Line& line) {
    text_ = line.rest();
    if (line.holdsNothing()) {
      if (text_.starts_with('#')) keep(Kind::Other);
      return;
    }
    const std::string_view word = line.word();
    const PoseTag* tag = findPoseTag(word);
    if (!tag) return skip(word, line);
    if (!dialect_) {
      dialect_ = dialectOfRecord(*tag, line).value_or(tag->dialect);
      keeps_records_ &= dialect_ == Dialect::G2o;
    }
    std::optional<double> time_s;
    if (dialect_ == Dialect::Pyfg && !symbolId(Line(line).word())) time_s = line.real();
    tag->isEdge() ? readEdge(line, *tag) : readVertex(line, *tag, time_s);
  }

  void skip(std::string_view word, const Line& line) {
    if (parseNumber(word)) throw Fault("the line begins with a number, not with a tag such as EDGE_SE3:QUAT");
    if (line.rest().empty() && beginsPoseTag(word)) throw Fault("the line is cut off within its tag");
    audit_.skipped(word, line);
    keep(Kind::Other);
  }

  CameraIndex readCamera(Line& line) {
    if (dialect_ != Dialect::Pyfg) return reading_.scene.camera(line.whole());
    const std::string_view name = line.word();
    if (const std::optional<CameraId> id = symbolId(name)) return reading_.scene.camera(*id);
    throw Fault(excerpt(name) + " is not a symbol such as A17");
  }

  SpelledPose readPose(Line& line, const PoseTag& tag) const {
    return readSpelledPose(line, tag.spelling,
                           reading_.job.options.quaternion_order.value_or(QuaternionOrder::Xyzw));
  }

  void readVertex(Line& line, const PoseTag& tag, std::optional<double> time_s) {
    const CameraIndex camera = readCamera(line);
    const SpelledPose pose = readPose(line, tag);
    // A similarity's vertex goes on with a calibration.
    while (tag.spelling == PoseSpelling::Similarity && !line.atEnd()) line.real();
    line.expectEnd();
    audit_.sawVertex(camera, line.number());
    reading_.scene.setPosition(camera, pose.position);
    if (time_s) reading_.scene.setTime(camera, secondsOf(*time_s));
    if (!isZero(pose.rotation)) reading_.scene.setRotation(camera, pose.rotation, line.number());
    keep(Kind::Vertex);
  }

  /// Moves to the next line if that goes on with numbers, as where an editor has wrapped a long record.
  bool continues(Line& line) {
    ahead_ = input_->nextRaw();
    if (!ahead_) return false;
    Line next = *ahead_;
    if (next.atEnd() || next.rest().empty() || next.rest()[0] >= 'A' || !parseNumber(next.word()))
      return false;
    line = *ahead_;
    ahead_.reset();
    text_.append(" ").append(line.rest());
    return true;
  }

  /// Sets `information_`. Returns whether the edge has any values.
  bool readInformation(Line& line, const PoseTag& tag) {
    if (line.atEnd() && !continues(line)) return false;
    // Two thirds of the numbers are information, and most files repeat it on every line.
    if (&tag == information_tag_ && line.rest() == information_text_) return true;
    information_tag_ = &tag;
    information_text_ = line.rest();
    values_.resize(InformationDecoder::valueCount(tag.layout));
    for (double& value : values_) {
      if (line.atEnd()) {
        information_tag_ = nullptr;
        // Where nothing continues it, the text so far gives the message.
        if (!continues(line)) {
          throw Fault("the line is cut off after " +
                      countText(Line(text_, 0, true).restFields(text_.size()).size(), "field"));
        }
      }
      value = line.real();
    }
    line.expectEnd();
    information_ = decoder_.decode(values_, tag.layout, dialect_ == Dialect::Pyfg);
    return true;
  }

  void readEdge(Line& line, const PoseTag& tag) {
    EdgeRecord edge{.i = readCamera(line), .j = readCamera(line), .line = line.number()};
    if (tag.is_switchable) line.whole();
    const SpelledPose pose = readPose(line, tag);
    edge.i_from_j = pose.rotation;
    edge.translation = pose.position;
    edge.planar = tag.spelling == PoseSpelling::Planar;
    // PyFG has g2o's tags, but GTSAM's axes.
    edge.axes = dialect_ == Dialect::Pyfg ? RotationAxes::RotationVector : tag.rotationAxes();
    const bool is_terminated = line.terminated();
    const bool has_information = readInformation(line, tag);
    if (!has_information && !is_terminated && previous_had_information_)
      throw Fault("the line is cut off: it has no line end, and lacks the information that others have");
    previous_had_information_ = has_information;
    if (isInAnEarlierFile(edge))
      return reading_.warnings.count({"Skipped", "edge", "that an earlier file has too"});
    audit_.sawEdge(edge.i, edge.j, edge.line);

    if (has_information && information_ && lacksRotationInformation(*information_)) {
      edge.record = keep(Kind::Other);
      placeholders_.emplace_back(edge, *information_);
      return;
    }
    if (has_information && information_) edge.information = &*information_;
    // Beyond this, memory matters more than the spelling of numbers that the scene has exactly.
    constexpr std::size_t kMostPlainTextBytes = std::size_t{16} << 20;
    if (&tag == &plainEdgeTag(edge.planar) && edge.i != edge.j && kept_.text.size() > kMostPlainTextBytes)
      text_.clear();
    edge.record = keep(Kind::Other);
    add(edge);
  }

  void add(const EdgeRecord& edge) {
    reading_.scene.addEdge(edge);
    if (edge.i == edge.j) return;
    ++edge_count_;
    if (edge.record) kept_.records[*edge.record].kind = Kind::Edge;
  }

  /// Each robot's file may list the loop closures that it shares with another.
  bool isInAnEarlierFile(const EdgeRecord& edge) {
    if (reading_.job.options.merge.empty()) return false;
    const auto [w, x, y, z] = edge.i_from_j;
    return file_of_edge_.try_emplace({edge.i, edge.j, w, x, y, z}, file_count_).first->second != file_count_;
  }

  const Reading& reading_;
  PoseGraphAudit audit_;
  InformationDecoder decoder_;
  TextInput* input_ = nullptr;
  std::optional<Dialect> dialect_;
  /// A line that was taken to see whether it continues the one before.
  std::optional<Line> ahead_;
  /// Of the record that is being read.
  std::string text_;

  std::vector<double> values_;
  std::optional<Information> information_;
  std::string information_text_;
  const PoseTag* information_tag_ = nullptr;
  bool previous_had_information_ = false;

  /// Text with its quaternions in the wrong order is not worth writing back.
  bool keeps_records_ =
      reading_.wants_edges && reading_.job.options.quaternion_order != QuaternionOrder::Wxyz;
  PoseRecords kept_;
  /// Edges without rotation information.
  std::vector<std::pair<EdgeRecord, Information>> placeholders_;
  std::size_t edge_count_ = 0;
  std::size_t file_count_ = 0;
  std::map<std::tuple<CameraIndex, CameraIndex, double, double, double, double>, std::size_t> file_of_edge_;
};

}  // namespace

std::optional<Dialect> dialectOf(const Sample& sample) {
  for (Line line : sample.lines) {
    const PoseTag* tag = line.atEnd() ? nullptr : findPoseTag(line.word());
    if (const std::optional<Dialect> dialect = tag ? dialectOfRecord(*tag, line) : std::nullopt)
      return dialect;
  }
  return std::nullopt;
}

void readPoseGraph(const Reading& reading) {
  reading.scene.setFacing(Facing::PlusX);
  PoseGraphReader reader(reading);
  reader.read(reading.input);
  for (const std::filesystem::path& path : reading.job.options.merge) {
    TextInput input(path, reading.job);
    if (!dialectOf(input.sample()))
      throw InputError(path, "this is not a pose graph, so it cannot be merged");
    reader.read(input);
  }
  reading.scene.setFile(reading.input.path());
  reader.finish();
}

Codec toroCodec() {
  return {.format = {"toro",
                     "TORO or iSAM pose graph",
                     {".graph"},
                     {.reads_graph = true, .reads_rotations = true}},
          .recognises = [](const Sample& sample) { return dialectOf(sample) == Dialect::Toro; },
          .read = readPoseGraph,
          .merges = true};
}

Codec pyfgCodec() {
  return {.format = {"pyfg", "PyFG factor graph", {".pyfg"}, {.reads_graph = true, .reads_rotations = true}},
          .recognises = [](const Sample& sample) { return dialectOf(sample) == Dialect::Pyfg; },
          .read = readPoseGraph,
          .quaternions = QuaternionSpelling{QuaternionOrder::Xyzw},
          .merges = true};
}

}  // namespace rotascope::io
