#include <algorithm>
#include <array>
#include <utility>

#include "rotascope/io/csv_writer.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/formats/detail/csv_table.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// The columns that say which camera is meant. Either may be missing.
struct CameraColumns {
  std::optional<std::size_t> key;
  std::optional<std::size_t> name;
};

using ColumnPair = std::array<std::optional<std::size_t>, 2>;

/// The first two columns that are named for one of the nouns and the two ends of an edge, in either order.
ColumnPair findEnds(const CsvHeader& header, std::initializer_list<std::string> nouns) {
  constexpr std::array<std::pair<const char*, const char*>, 10> kEnds{{{"i", "j"},
                                                                       {"from", "to"},
                                                                       {"source", "target"},
                                                                       {"src", "dst"},
                                                                       {"first", "second"},
                                                                       {"1", "2"},
                                                                       {"0", "1"},
                                                                       {"a", "b"},
                                                                       {"u", "v"},
                                                                       {"i1", "i2"}}};
  for (const std::string& noun : nouns) {
    for (const auto& [first, second] : kEnds) {
      const ColumnPair pair{header.column({noun + first, first + noun}),
                            header.column({noun + second, second + noun})};
      if (pair[0] && pair[1]) return pair;
    }
  }
  return {};
}

std::array<CameraColumns, 2> edgeColumns(const CsvHeader& header) {
  const ColumnPair keys = findEnds(
      header, {"id", "cameraid", "imageid", "index", "", "camera", "cam", "node", "vertex", "view", "frame"});
  const ColumnPair names =
      findEnds(header, {"name", "imagename", "cameraname", "image", "img", "file", "filename"});
  return {{{keys[0], names[0]}, {keys[1], names[1]}}};
}

bool namesTwoCameras(const CsvHeader& header) {
  const CameraColumns first = edgeColumns(header)[0];
  return first.key || first.name;
}

CameraColumns cameraColumns(const CsvHeader& header) {
  return {header.column({"id", "imageid", "cameraid", "camera", "index", "i", "frame"}),
          header.column({"name", "imagename", "cameraname", "image", "file", "filename"})};
}

std::optional<std::size_t> timeColumn(const CsvHeader& header) {
  // In a file from ROS, the message's own stamp is better than the time at which it was recorded.
  return header.column({"fieldheaderstamp", "timestamp", "timestampns", "timestamps", "time", "times",
                        "timens", "stamp", "t"});
}

std::vector<std::size_t> positionColumns(const CsvHeader& header) {
  for (const std::string prefix :
       {"", "t", "p", "pos", "position", "prsr", "poseposition", "fieldposeposition", "fieldposeposeposition",
        "fieldtransformtranslation"}) {
    std::vector<std::size_t> columns = header.columns({prefix + "x", prefix + "y", prefix + "z"});
    if (!columns.empty()) return columns;
  }
  return {};
}

CameraIndex readCsvCamera(const CsvTable& table, const CameraColumns& columns, SceneBuilder& scene) {
  const std::string_view key = table.text(columns.key.value_or(columns.name.value_or(0)));
  if (columns.key && columns.name) {
    const CameraId id = wholeNumber(key);
    const bool is_new = !scene.find(id);
    if (is_new && table.has(*columns.name)) scene.setName(scene.camera(id), table.text(*columns.name));
    return scene.camera(id);
  }
  if (key.find("E+") != std::string_view::npos && parseNumber(key) && !parseWholeNumber(key)) {
    throw Fault(excerpt(key) + " has lost digits to a spreadsheet: format the column as text");
  }
  return scene.cameraNamed(key);
}

void readCsvEdges(const Reading& reading) {
  CsvTable table(reading);
  const CsvHeader& header = table.header();
  if (!namesTwoCameras(header)) {
    throw Fault(
        "no two columns name the cameras: call them i and j, from and to, id1 and id2, or name1 and name2");
  }
  const std::array<CameraColumns, 2> ends = edgeColumns(header);
  const std::vector<std::size_t> translation = header.columns({"tx", "ty", "tz"});
  const std::optional<std::size_t> weight =
      header.column({"weight", "weights", "w", "inliers", "numinliers"});
  const std::optional<std::size_t> rejected = header.column({"rejected"});
  while (table.next()) {
    if (rejected && table.has(*rejected) && table.text(*rejected) == "1") {
      reading.warnings.count({"Skipped", "edge", "marked as rejected"}, table.line());
      continue;
    }
    reading.scene.addEdge(
        {.i = readCsvCamera(table, ends[0], reading.scene),
         .j = readCsvCamera(table, ends[1], reading.scene),
         .i_from_j = table.rotation(),
         .translation = translation.empty() ? Vector3() : table.vector3(translation),
         .weight = weight && table.has(*weight) ? std::optional(table.number(*weight)) : std::nullopt,
         .line = table.line()});
  }
}

void readCsvCameras(const Reading& reading) {
  CsvTable table(reading);
  const CameraColumns columns = cameraColumns(table.header());
  const std::optional<std::size_t> time = timeColumn(table.header());
  const bool is_keyed = columns.key || columns.name;
  if (!is_keyed && !time) throw Fault("no column names the cameras: call one id, name or time");
  if (!is_keyed) reading.scene.setKeyedByOrder();
  const std::vector<std::size_t> position = positionColumns(table.header());
  for (CameraId row = 0; table.next(); ++row) {
    const CameraIndex camera =
        is_keyed ? readCsvCamera(table, columns, reading.scene) : reading.scene.camera(row);
    // Beside an id or a name, a time may be anything, such as a date.
    if (time && (!is_keyed || (table.has(*time) && parseNumber(table.text(*time)))))
      reading.scene.setTime(camera, secondsOf(table.number(*time)));
    reading.scene.setRotation(camera, table.rotation(), table.line());
    if (!position.empty() && table.has(position[0]))
      reading.scene.setPosition(camera, table.vector3(position));
  }
}

void addCells(CsvWriter& csv, const Rotation& q) {
  csv.number(q.w).number(q.x).number(q.y).number(q.z);
}

void addCells(CsvWriter& csv, const Vector3& v) {
  csv.number(v.x).number(v.y).number(v.z);
}

void writeCsvEdges(const Writing& writing) {
  const Scene& scene = writing.scene;
  const bool has_names = !scene.camera_names.empty();
  const bool has_translations = !scene.translations.empty();
  TextOutput output(writing.path, writing.stop);
  CsvWriter csv;
  csv.texts({"i", "j"});
  if (has_names) csv.texts({"name_i", "name_j"});
  csv.texts({"qw", "qx", "qy", "qz"});
  if (has_translations) csv.texts({"tx", "ty", "tz"});
  csv.texts({"weight", "residual_deg"});
  if (writing.is_robust) csv.text("rejected");
  csv.endRow();
  for (EdgeIndex e = 0; e < writing.graph.edgeCount(); ++e) {
    const Edge& edge = writing.graph.edges()[e];
    csv.integer(scene.graph.ids()[edge.i]).integer(scene.graph.ids()[edge.j]);
    if (has_names) csv.texts({scene.camera_names[edge.i], scene.camera_names[edge.j]});
    addCells(csv, edge.i_from_j);
    if (has_translations) addCells(csv, scene.translations[e]);
    csv.number(writing.weight(e)).number(writing.residualDeg(e));
    if (writing.is_robust) csv.integer(writing.rejected[e]);
    csv.endRow();
    output.raw(csv.take());
  }
  output.commit();
}

void writeCsvCameras(const Writing& writing) {
  const Scene& scene = writing.scene;
  const bool has_names = !scene.camera_names.empty();
  const bool has_reference = !scene.reference_rotations.empty();
  const PartialPositions positions = writing.poses.positions(writing.warnings, writing.stop);
  const bool has_positions = std::ranges::any_of(positions, &std::optional<Vector3>::has_value);
  const std::vector<std::optional<double>> errors_deg = writing.referenceErrorsDeg();
  TextOutput output(writing.path, writing.stop);
  CsvWriter csv;
  csv.text("id");
  if (has_names) csv.text("name");
  csv.texts({"qw", "qx", "qy", "qz"});
  if (has_positions) csv.texts({"x", "y", "z"});
  csv.text("degree");
  if (has_reference) csv.text("reference_error_deg");
  csv.endRow();
  for (const CameraIndex camera : writing.orientedCameras()) {
    csv.integer(scene.graph.ids()[camera]);
    if (has_names) csv.text(scene.camera_names[camera]);
    addCells(csv, writing.rotation(camera));
    if (const std::optional<Vector3>& position = positions[camera]) {
      addCells(csv, *position);
    } else if (has_positions) {
      csv.number(std::nullopt).number(std::nullopt).number(std::nullopt);
    }
    csv.number(writing.graph.degrees()[camera]);
    if (has_reference) csv.number(errors_deg[camera]);
    csv.endRow();
    output.raw(csv.take());
  }
  output.commit();
}

/// A table that names no camera at all counts as one of edges, whose reader says what is missing.
bool isCsvOfEdges(const Sample& sample) {
  const std::optional<CsvHeader> header = CsvHeader::find(sample);
  if (!header) return false;
  const CameraColumns single = cameraColumns(*header);
  return namesTwoCameras(*header) || !(single.key || single.name || timeColumn(*header));
}

}  // namespace

Codec csvEdgesCodec() {
  return {
      .format = {"csv", "CSV of edges", {".csv", "edges.csv"}, {.reads_graph = true, .writes_graph = true}},
      .recognises = isCsvOfEdges,
      .read = readCsvEdges,
      .write = writeCsvEdges,
      .rejected_edges = RejectedEdges::Marked};
}

Codec csvCamerasCodec() {
  return {.format = {"csv-cameras",
                     "CSV of cameras",
                     {".csv", "cameras.csv"},
                     {.reads_rotations = true, .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return CsvHeader::find(sample).has_value(); },
          .read = readCsvCameras,
          .write = writeCsvCameras};
}

}  // namespace rotascope::io
