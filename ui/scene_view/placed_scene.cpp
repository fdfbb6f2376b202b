#include "ui/scene_view/placed_scene.h"

#include <algorithm>
#include <functional>
#include <optional>

#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/support/quantile.h"

namespace rotascope::ui {
namespace {

constexpr std::size_t kOutlineSize = 4000;
constexpr std::size_t kFewestToHaveStrays = 10;
/// In scene radii. Longer ones would hide the edges.
constexpr double kLongestFrustum = 0.16;

/// A sample of the points, without those that lie more than `reach` times as far out as nine in ten, or
/// as all but two of a few.
template <class Range, class Position>
std::vector<Vector3> outlineOf(const Range& items, const Position& position, double reach) {
  std::vector<Vector3> sample;
  for (std::size_t k = 0; k < items.size(); k += items.size() / kOutlineSize + 1)
    sample.push_back(position(items[k]));
  if (sample.size() < kFewestToHaveStrays) return sample;
  std::vector<double> values(sample.size());
  Vector3 middle;
  for (const auto axis : {&Vector3::x, &Vector3::y, &Vector3::z}) {
    std::ranges::transform(sample, values.begin(), axis);
    middle.*axis = medianOf(values);
  }
  std::ranges::transform(sample, values.begin(), [&](const Vector3& point) { return norm(point - middle); });
  const double limit = reach * quantile(values, std::min(0.9, 1 - 2.5 / static_cast<double>(values.size())));
  if (limit > 0) std::erase_if(sample, [&](const Vector3& point) { return norm(point - middle) > limit; });
  return sample;
}

/// See outlineOf(). Directions alone throw the badly tied cameras of a large collection far out.
double strayReach(const Scene& scene, Placement placement) {
  if (scene.graph.cameraCount() <= 100) return 3;
  if (placement == Placement::Translations && !scene.translations_have_scale && isCrowded(scene.graph))
    return 1.2;
  return placement == Placement::Orbit ? 2.5 : 3;
}

/// That of the scene's own rotations, which the drawn ones follow and which stay still during a solve.
Vector3 sceneUp(const Scene& scene) {
  if (scene.facing == Facing::PlusX) return {0, 0, 1};
  Rotations own;
  for (const auto& rotation : scene.frameRotations()) {
    if (rotation) own.push_back(*rotation);
  }
  return upDirection(own, scene.facing);
}

/// The axis of the ring that the points form around the origin, on the side of `up`. Empty if they form none.
std::optional<Vector3> ringAxis(const std::vector<Vector3>& points, const Vector3& up) {
  Vector3 sum;
  double size = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Vector3& a = points[k];
    const Vector3& b = points[(k + points.size() / 4) % points.size()];
    const Vector3 normal = cross(a, b);
    sum += dot(normal, sum) < 0 ? -normal : normal;
    size += norm(a) * norm(b);
  }
  if (!(norm(sum) > 0.45 * size)) return {};
  return (dot(sum, up) < 0 ? -1 : 1) / norm(sum) * sum;
}

/// The turn about the eye's vertical that lays the cameras' longest level extent from left to right. 0 where
/// no direction stands out.
double longSideRad(const std::vector<Vector3>& outline, const Rotation& world_from_level) {
  double xx = 0;
  double xz = 0;
  double zz = 0;
  for (const Vector3& point : outline) {
    const Vector3 p = world_from_level.inverse() * point;
    xx += p.x * p.x;
    xz += p.x * p.z;
    zz += p.z * p.z;
  }
  return std::hypot(xx - zz, 2 * xz) > 0.25 * (xx + zz) ? -std::atan2(2 * xz, xx - zz) / 2 : 0;
}

std::span<const EdgeIndex> falseEdgesOf(const Frame& frame) {
  return frame.check ? frame.check->flagged_edges : std::span<const EdgeIndex>();
}

/// In the present scene's indices, and without the matches of suspect edges, which would put points where
/// there are none.
std::vector<Track> usableTracks(const Snapshot& snapshot) {
  const EditedScene& edited = *snapshot.problem;
  const DataCheck* check = snapshot.frame->check.get();
  std::vector<Track> tracks = *snapshot.tracks;
  for (Track& track : tracks) {
    std::vector<Sighting>& sightings = track.sightings;
    const auto is_gone = [&](const Sighting& sighting) {
      const EdgeIndex e = edited.edges_from_base[sighting.edge];
      return e == EditedScene::kRemoved || (check != nullptr && check->isFlagged(e));
    };
    sightings.erase(std::remove_if(sightings.begin() + 1, sightings.end(), is_gone), sightings.end());
    // Its camera may have gone with the edges.
    if (sightings.size() == 1) sightings.clear();
    for (Sighting& sighting : sightings) sighting.camera = edited.cameras_from_base[sighting.camera];
  }
  return tracks;
}

/// Moves the cameras to where the tracks meet, and adds the points.
void addStructure(const Snapshot& snapshot, PlacedScene& placed, const std::stop_token& stop) {
  const Rotations& rotations = snapshot.frame->world_from_camera;
  const std::vector<Track> tracks = usableTracks(snapshot);
  placed.positions = refinePositions(tracks, rotations, std::move(placed.positions), stop);
  for (std::size_t k = 0; const auto& point : triangulate(tracks, rotations, placed.positions, stop)) {
    if (point) placed.triangulated.push_back({*point, k});
    ++k;
  }
  // Two rays meet wherever a window is matched to its neighbour, and a third tells. So where there are enough
  // points without those of two, they go.
  const auto has_two = [&](const TriangulatedPoint& point) {
    return tracks[point.track].sightings.size() == 2;
  };
  if (2 * std::ranges::count_if(placed.triangulated, has_two) < std::ssize(placed.triangulated))
    std::erase_if(placed.triangulated, has_two);
}

/// From above and the side; from behind the cameras where they all look one way; a 2D graph from above.
Rotation goodView(const PlacedScene& placed) {
  const Scene& scene = placed.problem->scene();
  const bool abstract = placed.layout.placement() == Placement::Graph;
  const Rotations& rotations = placed.frame->world_from_camera;
  const Vector3 forward = forwardOf(scene.facing);
  Vector3 gaze;
  for (const Rotation& rotation : rotations)
    gaze += 1 / static_cast<double>(rotations.size()) * (rotation * forward);

  Vector3 up = abstract ? Vector3{0, 0, 1} : sceneUp(scene);
  // Photographers tilt their cameras and turn them on end, but they walk around an object on the level.
  if (placed.layout.placement() == Placement::Orbit && norm(gaze) < 0.8)
    up = ringAxis(placed.camera_outline, up).value_or(up);
  const Vector3 across = cross(std::abs(up.y) < 0.7 ? Vector3{0, 1, 0} : Vector3{0, 0, 1}, up);
  const Vector3 right = 1 / norm(across) * across;
  const Vector3 back = cross(right, up);
  const Rotation level =
      Rotation::nearestTo({right.x, up.x, back.x, right.y, up.y, back.y, right.z, up.z, back.z});

  gaze = level.inverse() * gaze;
  const bool one_way = !abstract && scene.facing == Facing::PlusZ && std::hypot(gaze.x, gaze.z) > 0.7;
  // Photographers walk along walls, which would be seen edge on.
  const bool among_walls = placed.layout.placement() == Placement::Translations && !scene.intrinsics.empty();
  const double azimuth_rad =
      one_way ? std::atan2(-gaze.x, -gaze.z) + toRadians(12)
              : longSideRad(placed.camera_outline, level) + toRadians(among_walls ? 35 : 0);
  const bool is_map = scene.planar && placed.layout.placement() != Placement::Orbit && !abstract;
  const double elevation_rad = toRadians(is_map ? 90 : abstract ? 60 : one_way ? 22 : 32);
  return level * Rotation::fromAxisAngle({0, azimuth_rad, 0}) *
         Rotation::fromAxisAngle({-elevation_rad, 0, 0});
}

}  // namespace

std::shared_ptr<const PlacedScene> placeScene(const Snapshot& snapshot,
                                              const std::shared_ptr<const PlacedScene>& previous,
                                              const std::stop_token& stop) {
  const Scene& scene = snapshot.problem->scene();
  const Placement placement = snapshot.options.placementFor(scene);
  const std::span<const EdgeIndex> false_edges = falseEdgesOf(*snapshot.frame);
  const bool same_layout = previous && previous->problem == snapshot.problem &&
                           previous->layout.placement() == placement &&
                           (placement != Placement::Translations ||
                            std::ranges::equal(falseEdgesOf(*previous->frame), false_edges));
  if (same_layout && previous->tracks == snapshot.tracks &&
      (previous->frame == snapshot.frame || !previous->layout.followsRotations()))
    return previous;

  PlacedScene placed{snapshot.problem, snapshot.frame,
                     same_layout ? previous->layout : Layout(scene, placement, false_edges, stop)};

  placed.positions = placed.layout.positions(snapshot.frame->world_from_camera, stop);
  if (const Frame& frame = *snapshot.frame;
      placement == Placement::Translations && !frame.positions.empty()) {
    // Each component stays where the layout has made room for it.
    const CameraGraph rigid = withPositionEdges(scene, scene.graph);
    placed.positions =
        carryPositions(rigid, frame.positions, frame.world_from_camera, frame.world_from_camera,
                       {placed.positions.begin(), placed.positions.end()});
    placed.shows_solved_poses = true;
    if (auto error = positionError(rigid, placed.positions, referencePositions(scene)))
      placed.reference_path = std::move(error->aligned_reference);
  }
  placed.tracks = snapshot.tracks;
  if (placement == Placement::Translations && placed.tracks) addStructure(snapshot, placed, stop);
  placed.camera_outline = outlineOf(placed.positions, std::identity(), strayReach(scene, placement));
  for (const Vector3& point : placed.camera_outline) placed.centre += point;
  placed.centre = 1 / static_cast<double>(placed.camera_outline.size()) * placed.centre;
  double radius = 0;
  for (const Vector3& point : placed.camera_outline) radius = std::max(radius, norm(point - placed.centre));
  placed.scale = radius > 1e-100 ? 1 / radius : 1;

  for (Vector3& point : placed.positions) point = placed.fromScene(point);
  for (Vector3& point : placed.camera_outline) point = placed.fromScene(point);
  if (placement == Placement::File) {
    const auto position = [&](const ScenePoint& point) { return placed.fromScene(point.position); };
    placed.point_outline = outlineOf(scene.points, position, 1.2);
  } else {
    for (TriangulatedPoint& point : placed.triangulated) point.position = placed.fromScene(point.position);
    placed.point_outline = outlineOf(placed.triangulated, std::mem_fn(&TriangulatedPoint::position), 1.1);
  }
  // Long enough to see which way each points, where there is room for that.
  const double legible =
      std::min(0.55 / std::sqrt(placed.positions.size()), 1.1 * frustumLength(placed.positions));
  placed.frustum_length = std::min(legible, kLongestFrustum);
  placed.world_from_eye = same_layout ? previous->world_from_eye : goodView(placed);
  return std::make_shared<const PlacedScene>(std::move(placed));
}

}  // namespace rotascope::ui
