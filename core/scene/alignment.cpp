#include "rotascope/scene/alignment.h"

#include <algorithm>
#include <numeric>

#include "rotascope/graph/checks.h"
#include "rotascope/graph/components.h"
#include "rotascope/positions/position_fit.h"

namespace rotascope {
namespace {

Rotation chordalMean(std::span<const Rotation> rotations) {
  Matrix3 sum{};
  for (const Rotation& rotation : rotations) {
    std::ranges::transform(sum, rotation.matrix(), sum.begin(), std::plus());
  }
  return Rotation::nearestTo(sum);
}

/// Weiszfeld's iteration for the least sum of angles, to a small fraction of a degree.
Rotation geodesicMedian(std::span<const Rotation> rotations) {
  constexpr std::size_t kMaxTerms = 4'000'000;
  const std::size_t max_steps = std::clamp<std::size_t>(kMaxTerms / rotations.size(), 4, 100);
  Rotation median = chordalMean(rotations);
  for (std::size_t step = 0; step < max_steps; ++step) {
    Vector3 pull;
    double weight_sum = 0;
    for (const Rotation& rotation : rotations) {
      const Vector3 toward = (rotation * median.inverse()).axisAngleRad();
      const double weight = 1 / std::max(norm(toward), 1e-12);
      pull += weight * toward;
      weight_sum += weight;
    }
    const Vector3 move = (1 / weight_sum) * pull;
    median = (Rotation::fromAxisAngle(move) * median).normalized();
    if (norm(move) < 1e-7) break;
  }
  return median;
}

/// The mean of those near the median: as steady as the median, and as precise as the mean on clean data.
Rotation trimmedMean(Rotations rotations) {
  const Rotation median = geodesicMedian(rotations);
  const auto closeness = [&](const Rotation& rotation) { return -std::abs((rotation * median.inverse()).w); };
  const auto middle = rotations.begin() + std::ssize(rotations) / 2;
  std::ranges::nth_element(rotations, middle, {}, closeness);
  const double reach_rad = std::max(3 * angleBetweenRad(*middle, median), toRadians(5));
  std::erase_if(rotations,
                [&](const Rotation& rotation) { return angleBetweenRad(rotation, median) > reach_rad; });
  return chordalMean(rotations);
}

/// The turn that takes the component onto its targets, or nothing where it has none.
std::optional<Rotation> turnOnto(const Component& component, std::span<const Rotation> world_from_camera,
                                 const PartialRotations& targets) {
  if (targets.empty()) return std::nullopt;
  Rotations turns;
  for (const CameraIndex camera : component.cameras) {
    if (const auto& target = targets[camera]) turns.push_back(*target * world_from_camera[camera].inverse());
  }
  if (turns.empty()) return std::nullopt;
  return trimmedMean(std::move(turns));
}

/// The shortest turn that takes a unit vector to +z.
Rotation turnUpright(const Vector3& up) {
  if (up.z < -1 + 1e-9) return {0, 1, 0, 0};
  return Rotation{1 + up.z, up.y, -up.x, 0}.normalized();
}

/// Whether most cameras that have a target lie near it.
bool liesNear(const Rotations& rotations, const PartialRotations& targets) {
  std::ptrdiff_t lead = 0;
  for (std::size_t camera = 0; camera < targets.size(); ++camera) {
    if (const auto& target = targets[camera]) {
      lead += angleBetweenRad(rotations[camera], *target) < toRadians(30) ? 1 : -1;
    }
  }
  return lead >= 0;
}

void turnComponent(const Component& component, const Rotation& turn, Rotations& rotations) {
  for (const CameraIndex camera : component.cameras) rotations[camera] = turn * rotations[camera];
}

}  // namespace

Rotations holdGauge(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                    std::span<const Rotation> previous) {
  detail::requireOnePerCamera(graph, world_from_camera.size());
  detail::requireOnePerCamera(graph, previous.size());
  Rotations held(world_from_camera.begin(), world_from_camera.end());
  Rotations turns;
  for (const Component& component : splitComponents(graph)) {
    turns.clear();
    for (const CameraIndex camera : component.cameras) {
      turns.push_back(previous[camera] * held[camera].inverse());
    }
    turnComponent(component, chordalMean(turns), held);
  }
  return held;
}

Rotations inSceneFrame(const Scene& scene, std::span<const Rotation> world_from_camera) {
  detail::requireOnePerCamera(scene.graph, world_from_camera.size());
  Rotations turned(world_from_camera.begin(), world_from_camera.end());
  for (const Component& component : splitComponents(scene.graph)) {
    std::optional<Rotation> turn = turnOnto(component, turned, scene.reference_rotations);
    if (!turn) turn = turnOnto(component, turned, scene.file_rotations);
    if (!turn) turn = turnUpright(upDirection(component.gather(turned), scene.facing));
    turnComponent(component, *turn, turned);
  }
  return turned;
}

Rotations steadyGauge(const Scene& scene, std::span<const Rotation> world_from_camera,
                      std::span<const Rotation> previous) {
  Rotations held = holdGauge(scene.graph, world_from_camera, previous);
  Rotations framed = inSceneFrame(scene, held);
  return liesNear(framed, scene.frameRotations()) ? std::move(framed) : std::move(held);
}

Vector3 upDirection(std::span<const Rotation> world_from_camera, Facing facing) {
  const Vector3 own_up = facing == Facing::PlusZ ? Vector3{0, -1, 0} : Vector3{0, 0, 1};
  Vector3 sum;
  for (const Rotation& rotation : world_from_camera) sum += rotation * own_up;
  // Cameras that point every way have no common up.
  const bool agreed = norm(sum) > 0.1 * world_from_camera.size();
  return agreed ? (1 / norm(sum)) * sum : Vector3{0, 0, 1};
}

std::optional<ReferenceError> referenceError(const CameraGraph& graph,
                                             std::span<const Rotation> world_from_camera,
                                             const PartialRotations& reference) {
  if (reference.empty()) return std::nullopt;
  detail::requireOnePerCamera(graph, world_from_camera.size());
  detail::requireOnePerCamera(graph, reference.size());
  ReferenceError error;
  error.errors_rad.resize(graph.cameraCount());
  std::vector<double> angles_rad;
  for (const Component& component : splitComponents(graph)) {
    const std::optional<Rotation> turn = turnOnto(component, world_from_camera, reference);
    if (!turn) continue;
    for (const CameraIndex camera : component.cameras) {
      if (const auto& target = reference[camera]) {
        angles_rad.push_back(angleBetweenRad(*turn * world_from_camera[camera], *target));
        error.errors_rad[camera] = angles_rad.back();
      }
    }
  }
  if (angles_rad.empty()) return std::nullopt;
  std::ranges::sort(angles_rad);
  const std::size_t count = angles_rad.size();
  error.compared = count;
  error.median_rad = (angles_rad[(count - 1) / 2] + angles_rad[count / 2]) / 2;
  error.mean_rad = std::accumulate(angles_rad.begin(), angles_rad.end(), 0.0) / count;
  error.max_rad = angles_rad.back();
  return error;
}

std::optional<PositionError> positionError(const CameraGraph& graph, std::span<const Vector3> positions,
                                           const PartialPositions& reference) {
  if (reference.empty()) return std::nullopt;
  detail::requireOnePerCamera(graph, positions.size());
  detail::requireOnePerCamera(graph, reference.size());
  PositionError error;
  error.errors.resize(graph.cameraCount());
  error.aligned_reference.resize(graph.cameraCount());
  std::vector<double> distances;
  for (Component& component : splitComponents(graph)) {
    std::erase_if(component.cameras, [&](CameraIndex camera) { return !reference[camera]; });
    const double share = 1 / std::max(static_cast<double>(component.cameras.size()), 1.0);
    Vector3 middle;
    Vector3 reference_middle;
    for (const CameraIndex camera : component.cameras) {
      middle += share * positions[camera];
      reference_middle += share * reference[camera].value();
    }
    Matrix3 moments{};
    for (const CameraIndex camera : component.cameras) {
      const auto [x, y, z] = reference[camera].value() - reference_middle;
      const Vector3 own = positions[camera] - middle;
      const Matrix3 product{x * own.x, x * own.y, x * own.z, y * own.x, y * own.y,
                            y * own.z, z * own.x, z * own.y, z * own.z};
      std::ranges::transform(moments, product, moments.begin(), std::plus());
    }
    const Rotation turn = Rotation::nearestTo(moments);
    for (const CameraIndex camera : component.cameras) {
      const Vector3 aligned = middle + turn.inverse() * (reference[camera].value() - reference_middle);
      error.aligned_reference[camera] = aligned;
      error.errors[camera] = distances.emplace_back(norm(positions[camera] - aligned));
    }
  }
  if (distances.empty()) return std::nullopt;
  std::ranges::sort(distances);
  const std::size_t count = distances.size();
  error.compared = count;
  error.rmse =
      std::sqrt(std::inner_product(distances.begin(), distances.end(), distances.begin(), 0.0) / count);
  error.median = (distances[(count - 1) / 2] + distances[count / 2]) / 2;
  error.max = distances.back();
  return error;
}

PartialPositions referencePositions(const Scene& scene) {
  if (scene.reference_rotations.empty() || !scene.reference_has_positions) return {};
  PartialPositions positions = scene.positions;
  for (std::size_t camera = 0; camera < positions.size(); ++camera) {
    if (!scene.reference_rotations[camera]) positions[camera].reset();
  }
  return positions;
}

Positions carryPositions(const CameraGraph& graph, std::span<const Vector3> positions,
                         std::span<const Rotation> from, std::span<const Rotation> to,
                         const PartialPositions& targets) {
  for (const std::size_t count : {positions.size(), from.size(), to.size()})
    detail::requireOnePerCamera(graph, count);
  Positions moved(positions.begin(), positions.end());
  for (const Component& component : splitComponents(graph)) {
    const Rotation turn = to[component.cameras[0]] * from[component.cameras[0]].inverse();
    for (const CameraIndex camera : component.cameras) moved[camera] = turn * moved[camera];
    const Vector3 shift = meanShift(component.cameras, moved, targets).value_or(Vector3());
    for (const CameraIndex camera : component.cameras) moved[camera] += shift;
  }
  return moved;
}

}  // namespace rotascope
