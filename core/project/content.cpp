#include "rotascope/project/detail/content.h"

#include <algorithm>
#include <concepts>
#include <tuple>
#include <utility>

#include "rotascope/io/formats/stored_information.h"
#include "rotascope/project/detail/archive.h"
#include "rotascope/scene/lists.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/scene/source_file.h"

namespace rotascope::detail {
namespace {

// The file's layout: the stored fields of each type, in order. Changing one makes a new version. The bindings
// name every field, so that a field added to a type cannot be left out unnoticed. Those of a Scene are named
// in scene/lists.h.

template <typename Value, typename Plain>
concept Is = std::same_as<std::remove_const_t<Value>, Plain>;

auto fieldsOf(Is<Vector3> auto& v) {
  return std::tie(v.x, v.y, v.z);
}
auto fieldsOf(Is<Rotation> auto& q) {
  return std::tie(q.w, q.x, q.y, q.z);
}
auto fieldsOf(Is<Edge> auto& edge) {
  return std::tie(edge.i, edge.j, edge.i_from_j, edge.weight);
}
auto fieldsOf(Is<ScenePoint> auto& point) {
  return std::tie(point.position, point.rgb);
}

auto fieldsOf(Is<Intrinsics> auto& intrinsics) {
  auto& [model, width_px, height_px, parameters] = intrinsics;
  return std::tie(model, width_px, height_px, parameters);
}

/// Those of version 1. Only edits mark edges as trusted, and they are stored.
auto fieldsOf(Is<Scene> auto& s) {
  return std::tie(s.title, s.graph, s.facing, s.planar, s.camera_names, s.intrinsics, s.file_rotations,
                  s.reference_rotations, s.positions, s.translations, s.translations_have_scale,
                  s.file_weights, s.file_weights_fault, s.information_indices, s.information_table, s.points);
}

auto fieldsOf(Is<RigidMotion> auto& motion) {
  auto& [rotation, translation] = motion;
  return std::tie(rotation, translation);
}
auto fieldsOf(Is<ColmapLayout::Camera> auto& camera) {
  auto& [id, intrinsics] = camera;
  return std::tie(id, intrinsics);
}
auto fieldsOf(Is<ColmapLayout::Image> auto& image) {
  auto& [id, camera_id, name] = image;
  return std::tie(id, camera_id, name);
}
auto fieldsOf(Is<ColmapLayout::Sensor> auto& sensor) {
  auto& [type, id, sensor_from_rig] = sensor;
  return std::tie(type, id, sensor_from_rig);
}
auto fieldsOf(Is<ColmapLayout::Rig> auto& rig) {
  auto& [id, sensors] = rig;
  return std::tie(id, sensors);
}
auto fieldsOf(Is<ColmapLayout::Capture> auto& capture) {
  auto& [sensor_type, sensor_id, data_id] = capture;
  return std::tie(sensor_type, sensor_id, data_id);
}
auto fieldsOf(Is<ColmapLayout::Frame> auto& frame) {
  auto& [id, rig_id, captures] = frame;
  return std::tie(id, rig_id, captures);
}
auto fieldsOf(Is<ColmapLayout> auto& layout) {
  auto& [database, cameras, images, rigs, frames, checksum] = layout;
  // The last came with version 3.
  return std::tie(database, cameras, images, rigs, frames);
}
auto fieldsOf(Is<PoseRecords::Record> auto& record) {
  auto& [kind, end] = record;
  return std::tie(kind, end);
}
auto fieldsOf(Is<PoseRecords> auto& file) {
  auto& [records, text] = file;
  return std::tie(records, text);
}
auto fieldsOf(Is<SourceFile> auto& source) {
  auto& [colmap, g2o] = source;
  return std::tie(colmap, g2o);
}

auto fieldsOf(Is<SolveSettings> auto& settings) {
  auto& [solver, start, seed, weights, robust, robust_scale_rad, time_limit_seconds, scale_from_data, poses,
         refine] = settings;
  // The last three came with later versions.
  return std::tie(solver, start, seed, weights, robust, robust_scale_rad, time_limit_seconds);
}

auto fieldsOf(Is<DisableEdges> auto& edit) {
  return std::tie(edit.edges);
}
auto fieldsOf(Is<DisableCameras> auto& edit) {
  return std::tie(edit.cameras);
}
auto fieldsOf(Is<KeepComponent> auto& edit) {
  return std::tie(edit.camera);
}
auto fieldsOf(Is<KeepCore> auto& edit) {
  return std::tie(edit.k);
}
auto fieldsOf(Is<SetWeight> auto& edit) {
  return std::tie(edit.edges, edit.weight);
}
auto fieldsOf(Is<CorruptEdges> auto& edit) {
  return std::tie(edit.edges, edit.angle_rad, edit.seed);
}
auto fieldsOf(Is<CameraPair> auto& pair) {
  return std::tie(pair.i, pair.j);
}
auto fieldsOf(Is<AddEdges> auto& edit) {
  return std::tie(edit.pairs, edit.noise_rad, edit.seed, edit.weight);
}

auto fieldsOf(Is<TrustEdges> auto& edit) {
  return std::tie(edit.edges, edit.trusted);
}
auto fieldsOf(Is<InvertEdges> auto& edit) {
  return std::tie(edit.edges);
}

auto fieldsOf(Is<SuspectEdge> auto& suspect) {
  auto& [edge, fault, miss_rad, decided] = suspect;
  return std::tie(edge, fault, miss_rad, decided);
}
auto fieldsOf(Is<DoubtfulGroup> auto& group) {
  auto& [reason, cameras, edges] = group;
  return std::tie(reason, cameras, edges);
}
auto fieldsOf(Is<Consistency> auto& consistency) {
  auto& [status, noise_rad, suspects, groups, unchecked, redundancies, misses_rad, uncertainties_rad,
         weights_fit] = consistency;
  return std::tie(status, noise_rad, suspects, groups, unchecked, redundancies, misses_rad, uncertainties_rad,
                  weights_fit);
}

auto fieldsOf(Is<PositionEdge> auto& edge) {
  auto& [i, j, i_from_j, translation, information] = edge;
  return std::tie(i, j, i_from_j, translation, information);
}
auto fieldsOf(Is<Refinement> auto& refinement) {
  auto& [start, start_chi2, iterations, converged, seconds] = refinement;
  return std::tie(start, start_chi2, iterations, converged, seconds);
}
auto fieldsOf(Is<SolvedPoses> auto& poses) {
  // χ² is computed again, as the certificate is.
  auto& [positions, chi2, refinement] = poses;
  return std::tie(positions, refinement);
}

/// A RobustResult without the measurements, which the edited scene has.
struct StoredWeights {
  std::vector<double> weights;
  std::vector<EdgeIndex> rejected_edges;
};

auto fieldsOf(Is<StoredWeights> auto& robust) {
  return std::tie(robust.weights, robust.rejected_edges);
}

/// What the file holds in another form or place than a Project does.
struct Extras {
  std::optional<StoredWeights> robust;
  /// Of the robust result, or 0.
  double robust_scale_rad = 0;
  /// Stored, as the search may end a few edges apart from another start, and would then dispute the rejected
  /// ones.
  std::optional<Consistency> consistency;
  std::optional<SourceFile> source;
  std::optional<std::uint32_t> database_checksum;
  std::optional<SolvedPoses> poses;
};

auto fieldsOf(Is<Solution> auto& solution) {
  return std::tie(solution.world_from_camera, solution.certificate.status, solution.ending,
                  solution.iterations, solution.staircase_rank, solution.seconds);
}

auto fieldsOf(Is<Project> auto& project) {
  return std::tie(project.base, project.edits, project.settings, project.view, project.solution);
}

constexpr bool lastOf(bool) {
  return true;
}
constexpr Facing lastOf(Facing) {
  return Facing::PlusX;
}
constexpr Start lastOf(Start) {
  return Start::Given;
}
constexpr Weights lastOf(Weights) {
  return Weights::Precision;
}
constexpr PoseRecords::Kind lastOf(PoseRecords::Kind) {
  return PoseRecords::Kind::Edge;
}
constexpr Status lastOf(Status) {
  return Status::NotCertified;
}
constexpr Ending lastOf(Ending) {
  return Ending::Stopped;
}

constexpr ConsistencyStatus lastOf(ConsistencyStatus) {
  return ConsistencyStatus::Unchecked;
}
constexpr EdgeFault lastOf(EdgeFault) {
  return EdgeFault::Inverted;
}
constexpr CameraDoubt lastOf(CameraDoubt) {
  return CameraDoubt::Uncertain;
}

void require(bool condition, const char* fault) {
  if (!condition) throw std::invalid_argument(fault);
}

template <typename Archive, typename Value>
void transfer(Archive& archive, Value& value);

/// One byte, from 0 to `last`.
template <typename Archive>
std::uint8_t transferChoice(Archive& archive, std::size_t choice, std::size_t last) {
  auto byte = static_cast<std::uint8_t>(choice);
  archive.number(byte);
  require(byte <= last, "a choice is out of range");
  return byte;
}

template <typename Archive, typename List>
void transferList(Archive& archive, List& list) {
  std::uint64_t count = list.size();
  archive.number(count);
  for (std::uint64_t k = 0; k < count; ++k) {
    if constexpr (Archive::kReads) list.emplace_back();
    transfer(archive, list[k]);
  }
}

void transferGraph(Writer& writer, const CameraGraph& graph) {
  const std::span ids = graph.ids();
  const std::span edges = graph.edges();
  transferList(writer, ids);
  transferList(writer, edges);
}

void transferGraph(Reader& reader, CameraGraph& graph) {
  std::vector<CameraId> ids;
  std::vector<Edge> edges;
  transferList(reader, ids);
  transferList(reader, edges);
  graph = CameraGraph(std::move(ids), std::move(edges));
}

template <std::size_t... Kinds>
Edit editOfKind(std::size_t kind, std::index_sequence<Kinds...>) {
  return std::array{Edit(std::in_place_index<Kinds>)...}.at(kind);
}

template <typename Archive, typename Value>
void transfer(Archive& archive, Value& value) {
  if constexpr (Is<Value, bool> || std::is_enum_v<Value>) {
    const auto choice =
        transferChoice(archive, static_cast<std::size_t>(value), static_cast<std::size_t>(lastOf(value)));
    if constexpr (Archive::kReads) value = static_cast<Value>(choice);
  } else if constexpr (std::is_arithmetic_v<Value>) {
    archive.number(value);
  } else if constexpr (Is<Value, std::string>) {
    archive.text(value);
  } else if constexpr (Is<Value, CameraGraph>) {
    transferGraph(archive, value);
  } else if constexpr (Is<Value, Edit>) {
    constexpr std::size_t kKinds = std::variant_size_v<Edit>;
    const std::size_t kind = transferChoice(archive, value.index(), kKinds - 1);
    if constexpr (Archive::kReads) value = editOfKind(kind, std::make_index_sequence<kKinds>());
    std::visit([&](auto& edit) { transfer(archive, edit); }, value);
  } else if constexpr (requires { value.has_value(); }) {
    if (transferChoice(archive, value.has_value(), 1) == 0) return;
    if constexpr (Archive::kReads) value = typename Value::value_type{};
    transfer(archive, *value);
  } else if constexpr (requires { value.capacity(); }) {
    transferList(archive, value);
  } else if constexpr (requires { value.begin(); }) {
    for (auto& element : value) transfer(archive, element);
  } else {
    std::apply([&](auto&... fields) { (transfer(archive, fields), ...); }, fieldsOf(value));
  }
}

/// The whole content. Each version goes on where the one before it ends.
template <typename Archive>
void transferContent(Archive& archive, Is<Project> auto& project, Is<Extras> auto& extras,
                     std::uint32_t version) {
  const auto each = [&](auto&... parts) { (transfer(archive, parts), ...); };
  auto& scene = project.base;
  each(project, extras.robust);
  if (version < 2) return;
  each(project.settings.robust_scale_from_data, extras.robust_scale_rad, extras.consistency,
       scene.precision_weights, scene.times_s, extras.source, scene.edge_records, scene.has_measurements);
  if (version < 3) return;
  each(scene.reference_has_positions, scene.positions_beside_reference, scene.file_positions_fit,
       extras.database_checksum, scene.position_edges, project.settings.poses, project.settings.refine,
       extras.poses);
}

bool isUnit(const Rotation& rotation) {
  return std::abs(rotation.squaredLength() - 1) < 1e-9;
}

void checkRecords(const Scene& scene) {
  const PoseRecords none;
  const auto& [records, text] = scene.source ? scene.source->g2o : none;
  require(std::ranges::is_sorted(records, {}, &PoseRecords::Record::end) &&
              (records.empty() || records.back().end == text.size()),
          "the kept records do not fit their text");
  for (const std::uint32_t record : scene.edge_records) {
    require(record == Scene::kNoRecord ||
                (record < records.size() && records[record].kind == PoseRecords::Kind::Edge),
            "an edge names a record that is not there");
  }
}

void checkScene(const Scene& scene) {
  forEachCameraList(scene, [&](const auto& list) {
    require(list.empty() || list.size() == scene.graph.cameraCount(), "a list does not fit the cameras");
  });
  forEachEdgeList(scene, [&](const auto& list) {
    require(list.empty() || list.size() == scene.graph.edgeCount(), "a list does not fit the edges");
  });
  for (const std::uint32_t index : scene.information_indices) {
    require(index < scene.information_table.size(), "an edge names an information matrix that is not there");
  }
  for (const Edge& edge : scene.graph.edges()) require(edge.weight == 1, "the base graph is weighted");
  for (const std::vector<double>* weights : {&scene.file_weights, &scene.precision_weights}) {
    for (const double weight : *weights) {
      require(weight >= CameraGraph::kMinWeight && weight <= CameraGraph::kMaxWeight,
              "a weight is out of range");
    }
  }
  checkRecords(scene);
  for (const PartialRotations* rotations : {&scene.file_rotations, &scene.reference_rotations}) {
    for (const std::optional<Rotation>& rotation : *rotations) {
      require(!rotation || isUnit(*rotation), "a quaternion is not of unit length");
    }
  }
}

void checkSettings(const SolveSettings& settings, const Scene& scene) {
  require(std::ranges::count(solvers(), settings.solver, &SolverInfo::name) == 1,
          "it names an unknown solver");
  require(settings.robust_scale_rad > 0, "the robust scale is not positive");
  require(settings.time_limit_seconds.value_or(0) >= 0, "the time limit is negative");
  const bool has_file_weights = scene.file_weights_fault.empty() && !scene.file_weights.empty();
  require((settings.weights != Weights::File || has_file_weights) &&
              (settings.weights != Weights::Precision || !scene.precision_weights.empty()),
          "it uses weights that are missing or faulty");
}

void restoreWeights(StoredWeights stored, const CameraGraph& graph, Solution& solution) {
  const std::vector<EdgeIndex>& rejected = stored.rejected_edges;
  require(std::ranges::adjacent_find(rejected, std::greater_equal()) == rejected.end() &&
              (rejected.empty() || rejected.back() < graph.edgeCount()),
          "the rejected edges do not fit the graph");
  solution.robust = RobustResult{graph.withWeights(stored.weights), std::move(stored.rejected_edges)};
}

void checkStored(const Consistency& consistency, const CameraGraph& graph) {
  const auto are_below = [](const auto& indices, std::size_t count) {
    return std::ranges::all_of(indices, [&](std::uint32_t index) { return index < count; });
  };
  bool fits = consistency.redundancies.size() == graph.edgeCount() &&
              consistency.misses_rad.size() == graph.edgeCount() &&
              consistency.camera_uncertainties_rad.size() == graph.cameraCount() &&
              are_below(consistency.unchecked_edges, graph.edgeCount());
  for (const SuspectEdge& suspect : consistency.suspect_edges)
    fits = fits && suspect.edge < graph.edgeCount();
  for (const DoubtfulGroup& group : consistency.doubtful_groups) {
    fits = fits && !group.cameras.empty() && are_below(group.cameras, graph.cameraCount()) &&
           are_below(group.edges, graph.edgeCount());
  }
  require(fits, "the check of the data does not fit the graph");
}

}  // namespace

void appendContent(const Project& project, std::string& bytes) {
  Extras extras;
  if (project.base.source) {
    extras.source = *project.base.source;
    extras.database_checksum = project.base.source->colmap.checksum;
  }
  if (project.solution) {
    extras.consistency = project.solution->consistency;
    extras.poses = project.solution->poses;
  }
  if (project.solution && project.solution->robust) {
    const RobustResult& robust = *project.solution->robust;
    extras.robust_scale_rad = robust.scale_rad;
    extras.robust = StoredWeights{.rejected_edges = robust.rejected_edges};
    for (const Edge& edge : robust.weighted_graph.edges()) extras.robust->weights.push_back(edge.weight);
  }
  Writer writer(bytes);
  transferContent(writer, project, std::as_const(extras), kProjectVersion);
}

Content readContent(std::string_view bytes, std::uint32_t version) {
  Project project;
  Extras extras;
  Reader reader(bytes);
  transferContent(reader, project, extras, version);
  require(reader.atEnd(), "it goes on after its end");
  if (version < 2) {
    project.settings.robust_scale_from_data = false;
    extras.robust_scale_rad = project.settings.robust_scale_rad;
  }
  if (extras.source) {
    extras.source->colmap.checksum = extras.database_checksum;
    project.base.source = std::make_shared<SourceFile>(std::move(*extras.source));
  }

  checkScene(project.base);
  if (version < 3) convertInformationAsRead(project.base);
  checkSettings(project.settings, project.base);
  const EditedScene edited = applyEdits(project.base, project.edits, project.settings.weights);
  const CameraGraph& graph = edited.graph();
  require(!project.solution || project.base.has_measurements, "it has rotations but no measurements");
  require(project.solution || !extras.robust, "it has robust weights but no rotations");
  if (project.solution) {
    const Rotations& rotations = project.solution->world_from_camera;
    require(rotations.size() == graph.cameraCount(), "the rotations do not fit the graph");
    require(std::ranges::all_of(rotations, isUnit), "a quaternion is not of unit length");
    require(project.solution->iterations >= 0 && project.solution->staircase_rank >= 0,
            "a count is negative");
    if (extras.robust) restoreWeights(std::move(*extras.robust), graph, *project.solution);
    if (project.solution->robust) project.solution->robust->scale_rad = extras.robust_scale_rad;
    if (extras.consistency) checkStored(*extras.consistency, graph);
    project.solution->consistency = std::move(extras.consistency);
    project.solution->poses = std::move(extras.poses);
  }
  require(!project.settings.poses || !whyNoPoses(edited.scene()),
          "it asks for whole poses, but has no translations");
  std::optional<PoseGraph> poses;
  if (project.solution && project.solution->poses) {
    const SolvedPoses& solved = *project.solution->poses;
    require(solved.positions.size() == graph.cameraCount() &&
                (!solved.refinement || (solved.refinement->start.size() == graph.cameraCount() &&
                                        std::ranges::all_of(solved.refinement->start, isUnit))),
            "the poses do not fit the graph");
    checkPoseGraph(poses.emplace(solvedPoseGraph(poseGraphOf(edited.scene(), graph, project.settings.weights),
                                                 project.solution->robust)));
  }
  return {std::move(project), graph, edgeEvidence(edited.scene()), std::move(poses)};
}

}  // namespace rotascope::detail
