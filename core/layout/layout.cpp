#include "rotascope/layout/layout.h"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/graph/components.h"
#include "rotascope/layout/detail/methods.h"
#include "rotascope/scene/settings.h"
#include "rotascope/support/quantile.h"

namespace rotascope {
namespace {

constexpr std::array kPlacements{
    PlacementInfo{
        Placement::File, "file", "Given positions",
        "The camera centres that the file, its reference or the generator gives. They ignore the solver."},
    PlacementInfo{Placement::Translations, "translations", "Positions from translations",
                  "Least squares from the relative translations, under the current rotations and "
                  "without the suspect edges. Wrong rotations bend the scene."},
    PlacementInfo{Placement::Orbit, "orbit", "Orbit layout",
                  "Not true positions: each camera is put where it would look at one common point. Many that "
                  "look one way are fanned out."},
    PlacementInfo{Placement::Graph, "graph", "Graph layout",
                  "Not true positions: cameras lie close where the graph ties them closely."},
};

bool hasDistinctPositions(const Scene& scene) {
  std::size_t count = 0;
  std::optional<Vector3> first;
  bool distinct = false;
  for (const std::optional<Vector3>& position : scene.positions) {
    if (!position) continue;
    ++count;
    if (!first) first = position;
    distinct = distinct || position != first;
  }
  return distinct && 4 * count >= scene.positions.size();
}

/// Puts components in rows on the xy plane, largest first. A single one stays where it is.
void arrangeSideBySide(const std::vector<Component>& components, Positions& positions) {
  if (components.size() < 2) return;
  std::vector<Vector3> centres;
  std::vector<double> radii;
  for (const Component& component : components) {
    Vector3 sum;
    for (const CameraIndex camera : component.cameras) sum += positions[camera];
    centres.push_back((1.0 / component.cameras.size()) * sum);
    radii.push_back(0);
    for (const CameraIndex camera : component.cameras) {
      radii.back() = std::max(radii.back(), norm(positions[camera] - centres.back()));
    }
  }
  const double largest = std::max(*std::ranges::max_element(radii), 1e-100);
  double area = 0;
  for (double& radius : radii) {
    radius = 1.15 * radius + 0.05 * largest;
    area += 4 * radius * radius;
  }
  const double row_length = 1.5 * std::sqrt(area);
  Vector3 corner;
  double row_depth = 0;
  for (std::size_t k = 0; k < components.size(); ++k) {
    if (corner.x + radii[k] > row_length) corner = {0, corner.y + std::exchange(row_depth, 0), 0};
    const Vector3 shift = corner + Vector3{radii[k], radii[k], 0} - centres[k];
    for (const CameraIndex camera : components[k].cameras) positions[camera] += shift;
    corner.x += 2 * radii[k];
    row_depth = std::max(row_depth, 2 * radii[k]);
  }
}

}  // namespace

std::span<const PlacementInfo> placements() {
  return kPlacements;
}

const PlacementInfo& placementInfo(Placement placement) {
  return *std::ranges::find(kPlacements, placement, &PlacementInfo::placement);
}

bool isAvailable(const Scene& scene, Placement placement) {
  if (placement == Placement::File) return hasDistinctPositions(scene);
  if (placement != Placement::Translations) return true;
  const std::size_t moving = scene.translations.size() - std::ranges::count(scene.translations, Vector3{});
  return 2 * moving > scene.translations.size();
}

Placement defaultPlacement(const Scene& scene) {
  const bool has_positions = isAvailable(scene, Placement::File);
  const bool has_translations = isAvailable(scene, Placement::Translations);
  // A pose graph's own positions are only its odometry, but a model's are what its points belong to.
  if (has_translations && scene.translations_have_scale && scene.points.empty()) {
    return Placement::Translations;
  }
  if (has_positions) return Placement::File;
  if (has_translations) return Placement::Translations;
  if (scene.graph.edgeCount() == 0) return Placement::Orbit;
  // Photographs of one object share many edges. A sparse graph is rather a path, which no orbit suits.
  const bool shares_many = scene.graph.edgeCount() >= 3 * scene.graph.cameraCount();
  return scene.has_measurements && shares_many && scene.graph.cameraCount() <= 2000 ? Placement::Orbit
                                                                                    : Placement::Graph;
}

struct Layout::Parts {
  Placement placement = Placement::File;
  Facing facing = Facing::PlusZ;
  std::vector<Component> components;
  /// For File and Graph.
  Positions fixed;
  /// For Translations.
  std::optional<PositionFit> fit;
};

Layout::Layout(const Scene& scene, Placement placement, std::span<const EdgeIndex> false_edges,
               const std::stop_token& stop) {
  if (!isAvailable(scene, placement)) {
    throw std::invalid_argument(std::string(placementInfo(placement).title) + ": the scene has none");
  }
  auto parts = std::make_shared<Parts>();
  *parts = {placement, scene.facing, splitComponents(scene.graph)};
  if (placement == Placement::File) {
    parts->fixed = placesAmong(scene);
  } else if (placement == Placement::Graph) {
    parts->fixed.resize(scene.graph.cameraCount());
    for (const Component& component : parts->components) {
      const Positions own = detail::graphPositions(component.graph, stop);
      for (std::size_t k = 0; k < own.size(); ++k) parts->fixed[component.cameras[k]] = own[k];
    }
    arrangeSideBySide(parts->components, parts->fixed);
  } else if (placement == Placement::Translations) {
    parts->fit.emplace(scene.graph, translationsOf(scene), false_edges, stop);
  }
  parts_ = std::move(parts);
}

Placement Layout::placement() const {
  return parts_->placement;
}

bool Layout::followsRotations() const {
  return placement() == Placement::Translations || placement() == Placement::Orbit;
}

Positions Layout::positions(std::span<const Rotation> world_from_camera, const std::stop_token& stop) const {
  if (!followsRotations()) return parts_->fixed;
  const std::optional<PositionFit>& fit = parts_->fit;
  Positions positions =
      fit ? fit->under(world_from_camera, stop) : detail::orbitPositions(world_from_camera, parts_->facing);
  arrangeSideBySide(parts_->components, positions);
  return positions;
}

Positions placesAmong(const Scene& scene) {
  const std::size_t camera_count = scene.graph.cameraCount();
  Positions positions(camera_count);
  std::vector<bool> placed(camera_count, false);
  std::vector<CameraIndex> queue;
  Vector3 sum;
  for (CameraIndex camera = 0; camera < camera_count; ++camera) {
    if (const auto& position = scene.positions[camera]) {
      sum += positions[camera] = *position;
      placed[camera] = true;
      queue.push_back(camera);
    }
  }
  if (queue.size() == camera_count) return positions;

  const Vector3 centre = (1.0 / queue.size()) * sum;
  const Adjacency adjacency(scene.graph);
  for (std::size_t head = 0; head < queue.size(); ++head) {
    for (const Neighbour& next : adjacency[queue[head]]) {
      if (placed[next.camera]) continue;
      Vector3 around;
      double count = 0;
      for (const Neighbour& neighbour : adjacency[next.camera]) {
        if (!placed[neighbour.camera]) continue;
        around += positions[neighbour.camera];
        ++count;
      }
      positions[next.camera] = (1 / count) * around;
      placed[next.camera] = true;
      queue.push_back(next.camera);
    }
  }
  for (CameraIndex camera = 0; camera < camera_count; ++camera) {
    if (!placed[camera]) positions[camera] = centre;
  }
  return positions;
}

std::array<Vector3, 4> imageCorners(Facing facing) {
  const Vector3 forward = forwardOf(facing);
  const Vector3 right = facing == Facing::PlusZ ? Vector3{0.5, 0, 0} : Vector3{0, -0.5, 0};
  const Vector3 down = 0.72 * cross(forward, right);
  return {forward - right - down, forward + right - down, forward + right + down, forward - right + down};
}

double frustumLength(std::span<const Vector3> positions) {
  if (positions.size() < 2) return 1;
  // Medians over a sample, so that a few far cameras and a great many cameras both do no harm.
  const std::size_t samples = std::clamp<std::size_t>(4'000'000 / positions.size(), 3, 101);
  std::vector<double> gaps;
  std::vector<double> spans;
  Random random(1);
  for (std::size_t k = 0; k < samples; ++k) {
    const Vector3& from = positions[random.below(positions.size())];
    double nearest = std::numeric_limits<double>::max();
    for (const Vector3& to : positions) {
      const double squared = dot(to - from, to - from);
      if (squared > 0) nearest = std::min(nearest, squared);
    }
    if (nearest == std::numeric_limits<double>::max()) return 1;
    gaps.push_back(std::sqrt(nearest));
    spans.push_back(std::max(norm(positions[random.below(positions.size())] - from), gaps.back()));
  }
  const double span = quantile(spans, 0.75);
  const double least = span * std::clamp(0.4 / std::sqrt(positions.size()), 0.003, 0.1);
  return std::clamp(0.7 * medianOf(gaps), least, 0.2 * span);
}

}  // namespace rotascope
