#include "rotascope/io/formats/detail/g2o_writer.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_set>

#include "rotascope/graph/components.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/scene/settings.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

/// A solver leaves a 2D graph's rotations this near to its plane, or nearer.
bool isAboutZ(const Rotation& rotation) {
  return std::hypot(rotation.x, rotation.y) < 1e-6;
}

bool staysInPlane(const Writing& writing, const Positions& positions) {
  double reach = 0;
  for (const Vector3& position : positions) reach = std::max(reach, norm(position));
  return std::ranges::all_of(writing.graph.edges(), isAboutZ, &Edge::i_from_j) &&
         std::ranges::all_of(
             writing.rotations,
             [](const std::optional<Rotation>& rotation) { return !rotation || isAboutZ(*rotation); }) &&
         std::ranges::all_of(
             positions, [reach](const Vector3& position) { return std::abs(position.z) <= 1e-6 * reach; });
}

/// A robust solve's verdict is in the edges that are left out. The others keep what their optimiser gave
/// them.
bool scalesInformation(const Writing& writing) {
  return writing.is_reweighted && !writing.is_robust;
}

/// The input's information where it has any. Where the graph is reweighted, or it has none, the rotation
/// block is made to give the edge's weight back.
Information informationToWrite(const Writing& writing, EdgeIndex edge, const PoseTag& tag) {
  const bool planar = tag.spelling == PoseSpelling::Planar;
  const Rotation& measured = writing.graph.edges()[edge].i_from_j;
  const Scene& scene = writing.scene;
  Information information{};
  if (!scene.information_indices.empty())
    information = scene.information_table[scene.information_indices[edge]];
  if (scene.planar) information = toQuaternionAxes(information, RotationAxes::RotationVector, measured);
  information = fromQuaternionAxes(information, tag.rotationAxes(), measured);
  const double weight = writing.weight(edge);
  const bool is_2d_in_3d = !planar && scene.planar;
  if (information != Information{} && !scalesInformation(writing) && !is_2d_in_3d) return information;

  // Whole poses have taken missing information for the identity, so they are the optimum of a file that says
  // so.
  const bool was_identity =
      writing.poses.areSolvedWhole() && scene.file_weights.empty() && !scalesInformation(writing);
  const double turn_information = was_identity ? 1 : (planar ? 1 : 2) * weight;
  const std::optional<double> own_weight = is_2d_in_3d ? std::nullopt : weightOf(information, planar);
  const double scale = own_weight ? std::sqrt(weight / *own_weight) : 0;
  for (std::size_t row = 0; row < 6; ++row) {
    for (std::size_t column = std::max<std::size_t>(row, 3); column < 6; ++column) {
      information[informationIndex(row, column)] *= row < 3 ? scale : scale * scale;
    }
    double& diagonal = information[informationIndex(row, row)];
    if (diagonal == 0) diagonal = row < 3 ? 1 : turn_information;
  }
  return information;
}

/// The kept text of a vertex or an edge, taken apart. Throws a Fault if it is neither, as in a damaged
/// project.
struct KeptPose {
  explicit KeptPose(std::string_view whole) : text(whole) {
    Line line(text, 0, true);
    tag = findPoseTag(line.word());
    if (!tag) throw Fault("a record has an unknown tag");
    ids[0] = line.whole();
    if (tag->isEdge()) ids[1] = line.whole();
    if (tag->is_switchable) switch_id = line.whole();
    pose = readSpelledPose(line, tag->spelling);
    if (!isZero(pose.rotation)) pose.rotation = unitQuaternion(pose.rotation);
    if (!line.atEnd()) tail = line.rest();
  }

  /// Whether g2o reads it as it was meant.
  bool isFit() const { return tag->dialect == Dialect::G2o && text.find(',') == std::string_view::npos; }

  bool holds(const Vector3& position, const Rotation& rotation) const {
    // Rounding alone.
    constexpr double kSameRad = 1e-13;
    return position == pose.position && !isZero(pose.rotation) &&
           angleBetweenRad(rotation, pose.rotation) < kSameRad;
  }

  std::string_view text;
  const PoseTag* tag = nullptr;
  std::array<CameraId, 2> ids{};
  CameraId switch_id = 0;
  SpelledPose pose;
  /// An edge's information, or a similarity's calibration.
  std::string_view tail;
};

class G2oWriter {
 public:
  explicit G2oWriter(const Writing& writing)
      : writing_(writing), output_(writing.path, writing.stop), vertices_(writing.graph.cameraCount()) {
    if (writing.scene.source) kept_ = &writing.scene.source->g2o;
    survey();
    // Kept records hold the poses as they were, even where other rotations have been attached.
    if (writing.keeps_poses && !kept_->records.empty()) std::ranges::fill(writing_.rotations, std::nullopt);
    positions_ = writing_.positionsOrOrigin();
    if (other_records_ > 0) returnToOwnFrame();
    planar_ = writing.scene.planar && staysInPlane(writing_, positions_);
    if (writing.scene.planar && !planar_)
      writing.warnings.add("Wrote the 2D graph in 3D, since it has left its plane.");
    if (has_planar_records_ && !planar_) forgetRecords();
    if (!edge_tag_) edge_tag_ = &plainEdgeTag(planar_);
    if (scalesInformation(writing))
      writing.warnings.add("Scaled the rotation information to the weights that were used.");
  }

  void write() {
    // A vertex must come before every record that names it.
    for (const CameraIndex camera : writing_.orientedCameras()) {
      if (!vertices_[camera]) writeVertex(camera);
    }
    std::vector<std::optional<EdgeIndex>> edge_of_record(kept_->records.size());
    std::vector<EdgeIndex> new_edges;
    const std::vector<std::uint32_t>& records = writing_.scene.edge_records;
    for (EdgeIndex e = 0; e < writing_.graph.edgeCount(); ++e) {
      if (!records.empty() && records[e] < edge_of_record.size()) {
        edge_of_record[records[e]] = e;
      } else {
        new_edges.push_back(e);
      }
    }
    for (std::size_t record = 0; record < kept_->records.size(); ++record) {
      const std::string_view text = kept_->textOf(record);
      const Kind kind = kept_->records[record].kind;
      if (kind == Kind::Other) writeOther(text);
      if (kind == Kind::Vertex) writeKeptVertex(KeptPose(text));
      if (const std::optional<EdgeIndex>& edge = edge_of_record[record])
        writeEdge(*edge, text.empty() ? std::nullopt : std::optional<KeptPose>(text));
    }
    for (const EdgeIndex e : new_edges) writeEdge(e, std::nullopt);
    output_.commit();
  }

 private:
  using Kind = PoseRecords::Kind;

  void survey() {
    for (std::size_t record = 0; record < kept_->records.size(); ++record) {
      Line line(kept_->textOf(record), 0, true);
      if (line.atEnd()) continue;
      const std::string_view word = line.word();
      const Kind kind = kept_->records[record].kind;
      if (kind == Kind::Other) {
        ++other_records_;
        while (word == "FIX" && !line.atEnd()) {
          if (const std::optional<CameraId> id = parseWholeNumber(line.word())) fixed_.insert(*id);
        }
      } else if (const PoseTag* tag = findPoseTag(word)) {
        has_planar_records_ |= tag->spelling == PoseSpelling::Planar;
        if (!edge_tag_ && tag->isEdge() && tag->dialect == Dialect::G2o && !tag->is_switchable)
          edge_tag_ = tag;
      }
      if (kind != Kind::Vertex) continue;
      const KeptPose vertex(line.text());
      const std::optional<CameraIndex> camera = writing_.graph.indexOf(vertex.ids[0]);
      if (camera && !vertices_[*camera]) vertices_[*camera] = vertex;
    }
  }

  void forgetRecords() {
    if (other_records_ > 0)
      writing_.warnings.add("Left out " + countText(other_records_, "record") +
                            " of other kinds, which are 2D.");
    kept_ = &none_;
    edge_tag_ = nullptr;
    vertices_.assign(vertices_.size(), std::nullopt);
  }

  /// Priors, landmarks and fixed vertices are in the frame of the file's own vertices, so each component is
  /// moved there as a whole.
  void returnToOwnFrame() {
    const std::size_t count = vertices_.size();
    // The fixed vertices serve as a reference, which wins in a component that has any.
    Scene own{.graph = writing_.poses.areSolvedWhole() ? withPositionEdges(writing_.scene, writing_.graph)
                                                       : writing_.graph,
              .facing = writing_.scene.facing,
              .file_rotations = PartialRotations(count),
              .reference_rotations = PartialRotations(count),
              .positions = PartialPositions(count)};
    PartialPositions fixed_positions(count);
    bool has_moved = false;
    for (CameraIndex camera = 0; camera < count; ++camera) {
      const std::optional<KeptPose>& vertex = vertices_[camera];
      if (!vertex || isZero(vertex->pose.rotation)) continue;
      has_moved |=
          writing_.rotations[camera] && !vertex->holds(positions_[camera], writing_.rotation(camera));
      own.file_rotations[camera] = vertex->pose.rotation;
      own.positions[camera] = vertex->pose.position;
      if (!fixed_.contains(vertex->ids[0])) continue;
      own.reference_rotations[camera] = vertex->pose.rotation;
      fixed_positions[camera] = vertex->pose.position;
    }
    if (!has_moved) return;
    const std::vector<bool> measured =
        camerasWithMeasuredPositions(writing_.graph, translationsOf(writing_.scene));
    const Rotations before = completeRotations(writing_.graph, writing_.rotations);
    const Rotations turned = inSceneFrame(own, before);
    for (const Component& component : splitComponents(own.graph)) {
      const Rotation turn = turned[component.cameras[0]] * before[component.cameras[0]].inverse();
      for (const CameraIndex camera : component.cameras) {
        if (writing_.rotations[camera]) writing_.rotations[camera] = turned[camera];
        // A position that nothing measures stays the vertex's own.
        positions_[camera] = measured[camera] || writing_.poses.areSolvedWhole()
                                 ? turn * positions_[camera]
                                 : own.positions[camera].value_or(Vector3());
      }
      std::optional<Vector3> shift = meanShift(component.cameras, positions_, fixed_positions);
      if (!shift) shift = meanShift(component.cameras, positions_, own.positions);
      for (const CameraIndex camera : component.cameras) positions_[camera] += shift.value_or(Vector3());
    }
  }

  void writeVertex(CameraIndex camera) {
    const PoseTag& tag = *findPoseTag(edge_tag_->vertex_tag);
    output_.fields(tag.tag, writing_.graph.ids()[camera]);
    writeSpelledPose({positions_[camera], writing_.rotation(camera)}, tag.spelling, output_);
    // g2o's default calibration.
    if (tag.spelling == PoseSpelling::Similarity) output_.fields("1 1 0 0");
    output_.line();
  }

  void writeKeptVertex(const KeptPose& vertex) {
    const CameraId id = vertex.ids[0];
    if (!written_vertices_.insert(id).second) return;
    const std::optional<CameraIndex> camera = writing_.graph.indexOf(id);
    // A disabled camera stays only where other records may name it.
    if (!camera && other_records_ == 0 && !writing_.keeps_poses && writing_.unedited.graph.indexOf(id))
      return;
    SpelledPose pose = vertex.pose;
    if (camera && writing_.rotations[*camera]) {
      const Rotation solved = writing_.rotation(*camera);
      if (!fixed_.contains(id) || isZero(pose.rotation)) {
        pose.rotation = solved;
        pose.position = positions_[*camera];
      } else if (angleBetweenRad(solved, pose.rotation) > 1e-9 ||
                 norm(positions_[*camera] - pose.position) > 1e-9 * (1 + norm(pose.position))) {
        writing_.warnings.count({"Kept", "fixed pose", "that the solve, which fixes none, would have moved"});
      }
    }
    const bool is_same = isZero(pose.rotation) || vertex.holds(pose.position, pose.rotation);
    if (is_same && vertex.isFit()) return output_.line(vertex.text);
    const PoseTag& tag =
        vertex.tag->dialect == Dialect::G2o ? *vertex.tag : *findPoseTag(edge_tag_->vertex_tag);
    output_.fields(tag.tag, id);
    writeSpelledPose(pose, tag.spelling, output_);
    if (!vertex.tail.empty()) output_.fields(vertex.tail);
    output_.line();
  }

  /// g2o drops an edge whose vertex it has not seen yet, as it would between merged files.
  void bringVertexForward(CameraIndex camera) {
    if (const std::optional<KeptPose>& vertex = vertices_[camera]) writeKeptVertex(*vertex);
  }

  void writeOther(std::string_view text) {
    for (const std::string_view field : Line(text, 0, true).restFields(text.starts_with("EDGE") ? 3 : 0)) {
      const std::optional<CameraId> id = parseWholeNumber(field);
      if (const auto camera = id ? writing_.graph.indexOf(*id) : std::nullopt) bringVertexForward(*camera);
    }
    output_.line(text);
  }

  void writeEdge(EdgeIndex e, const std::optional<KeptPose>& kept) {
    const Edge& edge = writing_.graph.edges()[e];
    for (const CameraIndex camera : {edge.i, edge.j}) bringVertexForward(camera);
    const std::array ids{writing_.graph.ids()[edge.i], writing_.graph.ids()[edge.j]};
    const bool keeps_information = kept && kept->isFit() && !kept->tail.empty() &&
                                   !scalesInformation(writing_) &&
                                   !writing_.scene.information_indices.empty();
    if (keeps_information && kept->ids == ids && kept->holds(writing_.translation(e), edge.i_from_j))
      return output_.line(kept->text);

    const PoseTag& tag = kept && kept->tag->dialect == Dialect::G2o ? *kept->tag : *edge_tag_;
    output_.fields(tag.tag, ids[0], ids[1]);
    if (kept && tag.is_switchable) output_.fields(kept->switch_id);
    writeSpelledPose({writing_.translation(e), edge.i_from_j, kept ? kept->pose.log_scale : 0}, tag.spelling,
                     output_);
    if (keeps_information) return output_.line(kept->tail);
    const Information information = informationToWrite(writing_, e, tag);
    if (std::exchange(indexed_tag_, &tag) != &tag) indices_ = informationIndices(tag.layout);
    // A scale is independent of the rest, with information 1.
    for (const std::optional<std::size_t>& index : indices_)
      output_.fields(index ? information[*index] : &index == &indices_.back() ? 1.0 : 0.0);
    output_.line();
  }

  Writing writing_;
  TextOutput output_;
  const PoseRecords none_;
  const PoseRecords* kept_ = &none_;
  /// For each camera, its first record.
  std::vector<std::optional<KeptPose>> vertices_;
  std::set<CameraId> fixed_;
  std::unordered_set<CameraId> written_vertices_;
  /// Not counting comments.
  std::size_t other_records_ = 0;
  bool has_planar_records_ = false;
  bool planar_ = false;
  /// For an edge that has no record.
  const PoseTag* edge_tag_ = nullptr;
  Positions positions_;
  /// The informationIndices() of the last tag that needed them.
  const PoseTag* indexed_tag_ = nullptr;
  std::vector<std::optional<std::size_t>> indices_;
};

}  // namespace

void writeG2o(const Writing& writing) {
  try {
    G2oWriter(writing).write();
  } catch (const Fault& fault) {
    throw OutputError(writing.path, std::string("the scene's g2o records are damaged: ") + fault.what());
  }
}

}  // namespace rotascope::io
