#include "rotascope/io/detail/written_poses.h"

#include <algorithm>

#include "rotascope/graph/components.h"
#include "rotascope/io/text.h"
#include "rotascope/positions/from_neighbours.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/scene/settings.h"

namespace rotascope::io {
namespace {

/// Each component turned as a whole toward `frame`, or stood upright where that has none of its cameras.
PartialRotations turnedToward(const Scene& scene, PartialRotations rotations, const PartialRotations& frame) {
  const Rotations turned =
      inSceneFrame({.graph = scene.graph, .facing = scene.facing, .file_rotations = frame},
                   completeRotations(scene.graph, rotations));
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    if (rotations[camera]) rotations[camera] = turned[camera];
  }
  return rotations;
}

/// Most suspect first.
std::vector<EdgeIndex> falseEdgesOf(const Scene& scene, const ExportOptions& options,
                                    const std::stop_token& stop) {
  std::vector<EdgeIndex> edges = options.rejected_edges.value_or(std::vector<EdgeIndex>());
  if (options.suspect_edges) {
    edges.insert(edges.begin(), options.suspect_edges->begin(), options.suspect_edges->end());
  } else if (!options.rejected_edges) {
    for (const SuspectEdge& suspect :
         checkConsistency(scene.graph, edgeEvidence(scene), {}, stop).suspect_edges)
      edges.push_back(suspect.edge);
  }
  return edges;
}

}  // namespace

WrittenPoses::WrittenPoses(const Scene& scene, std::span<const Rotation> solved, const ExportOptions& options,
                           bool for_colmap)
    : scene_(scene),
      options_(options),
      rotations_(solved.begin(), solved.end()),
      given_(&scene.filePositions()) {
  if (!solved.empty() && !options.positions.empty()) {
    const CameraGraph rigid = withPositionEdges(scene, scene.graph);
    const Rotations turned =
        scene.file_rotations.empty() && !scene.planar
            ? Rotations(solved.begin(), solved.end())
            : inSceneFrame({.graph = rigid, .facing = scene.facing, .file_rotations = scene.file_rotations},
                           solved);
    solved_positions_ = carryPositions(rigid, options.positions, solved, turned, *given_);
    rotations_.assign(turned.begin(), turned.end());
    return;
  }
  const bool has_reference = !scene.reference_rotations.empty();
  if (solved.empty()) {
    const bool is_attached =
        std::ranges::count(scene.input_files, InputFile::Role::Reference, &InputFile::role) > 0;
    are_reference_ =
        scene.file_rotations.empty() && has_reference && !options.keeps_poses && (for_colmap || !is_attached);
    rotations_ = are_reference_ ? scene.reference_rotations : scene.file_rotations;
    rotations_.resize(scene.graph.cameraCount());
    if (are_reference_) given_ = &scene.positions;
    given_hold_ = !given_->empty() && (are_reference_ ? scene.reference_has_positions
                                                      : scene.file_positions_fit || options.keeps_poses);
    if (given_hold_) return;
  }
  if (for_colmap && !hasMetricTranslations(scene) && !scene.positions.empty()) {
    given_ = &scene.positions;
    given_hold_ = given_are_borrowed_ = true;
    if (!scene.frameRotations().empty()) rotations_ = turnedToward(scene, rotations_, scene.frameRotations());
  } else if (!solved.empty() && (scene.planar || (!given_->empty() && !scene.file_rotations.empty()))) {
    rotations_ = turnedToward(scene, rotations_, scene.file_rotations);
  }
}

PartialPositions WrittenPoses::positions(Warnings& warnings, const std::stop_token& stop) const {
  if (areSolvedWhole()) return {solved_positions_.begin(), solved_positions_.end()};
  PartialPositions positions = given_hold_ ? *given_ : PartialPositions(rotations_.size());
  if (given_are_borrowed_) {
    const bool of_reference = !scene_.reference_rotations.empty() && scene_.reference_has_positions;
    warnings.add(std::string("The model's camera positions") + (scene_.points.empty() ? "" : " and points") +
                 " are taken from " + (of_reference ? "the reference" : "the input") +
                 ", as a start for triangulation. Only its rotations are a result.");
  }
  std::vector<CameraIndex> lacking;
  for (CameraIndex camera = 0; camera < positions.size(); ++camera) {
    if (rotations_[camera] && !positions[camera]) lacking.push_back(camera);
  }
  if (lacking.empty()) return positions;

  const Rotations complete = completeRotations(scene_.graph, rotations_);
  if (given_hold_) placeFromNeighbours(scene_.graph, translationsOf(scene_), complete, positions, stop);
  fitMissing(complete, positions, stop);
  bool is_fitted = false;
  for (const CameraIndex camera : lacking) {
    if (positions[camera] && given_hold_)
      warnings.count({"Fitted a position for", "camera", "that had none"}, 0,
                     excerpt(scene_.cameraLabel(camera)));
    is_fitted |= positions[camera].has_value();
    // No translation speaks against these.
    if (!positions[camera] && !given_->empty()) positions[camera] = (*given_)[camera];
  }
  if (is_fitted && !given_hold_ && !scene_.translations_have_scale)
    warnings.add(
        "The positions are fitted to the directions between pairs, so they are rough and have no scale.");
  return positions;
}

void WrittenPoses::fitMissing(std::span<const Rotation> rotations, PartialPositions& positions,
                              const std::stop_token& stop) const {
  const std::vector<bool> measured = camerasWithMeasuredPositions(scene_.graph, translationsOf(scene_));
  Positions fitted;
  for (const Component& component : splitComponents(scene_.graph)) {
    if (!measured[component.cameras[0]] || positions[component.cameras[0]]) continue;
    if (fitted.empty())
      fitted = PositionFit(scene_.graph, translationsOf(scene_), falseEdgesOf(scene_, options_, stop), stop)
                   .under(rotations, stop);
    const Vector3 shift =
        meanShift(component.cameras, fitted, *given_).value_or(-fitted[component.cameras[0]]);
    for (const CameraIndex camera : component.cameras) positions[camera] = fitted[camera] + shift;
  }
}

std::span<const ScenePoint> WrittenPoses::points() const {
  return given_hold_ && *given_ == scene_.positions ? scene_.points : std::span<const ScenePoint>();
}

}  // namespace rotascope::io
