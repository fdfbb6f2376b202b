// The graphs of lessons: a generator's or a file's, with the changes that make a point easier to see.
#include <algorithm>
#include <cmath>

#include "rotascope/duality/residuals.h"
#include "rotascope/edit/edits.h"
#include "rotascope/graph/components.h"
#include "rotascope/io/load.h"
#include "rotascope/support/indices.h"
#include "rotascope/synth/bulge.h"
#include "rotascope/synth/generators.h"
#include "rotascope/teaching/scene_state.h"

namespace rotascope::teaching {
namespace {

Scene synthesizeSpec(const SceneSpec& spec, const std::stop_token& stop) {
  SynthOptions options{.kind = spec.kind,
                       .outlier_share = spec.outliers.value_or(0) / 100,
                       .seed = static_cast<std::uint64_t>(spec.seed.value_or(1))};
  if (spec.cameras) options.cameras = static_cast<std::size_t>(*spec.cameras);
  if (spec.links) options.links = static_cast<std::size_t>(*spec.links);
  if (spec.noise) options.noise_rad = toRadians(*spec.noise);
  return synthesize(options, stop);
}

/// The part that is about the vertical.
Rotation levelled(const Rotation& rotation) {
  return Rotation::fromAxisAngle({0, 0, rotation.axisAngleRad().z});
}

void replaceEdges(Scene& scene, std::vector<Edge> edges) {
  scene.graph = CameraGraph({scene.graph.ids().begin(), scene.graph.ids().end()}, std::move(edges));
}

/// Makes every camera and every error a turn about the vertical. With z up in the cameras' frames too, the
/// other parts of each quaternion are exactly zero, so that no rounding error can tilt a camera.
void restrictToYaw(Scene& scene, Rotations& truth) {
  std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
  const Rotations before = truth;
  for (Rotation& rotation : truth) {
    const Vector3 forward = rotation * forwardOf(scene.facing);
    rotation = Rotation::fromAxisAngle({0, 0, std::atan2(forward.y, forward.x)});
  }
  for (Edge& edge : edges) {
    edge.i_from_j = truth[edge.i].inverse() * levelled(residualRotation(edge, before)) * truth[edge.j];
  }
  replaceEdges(scene, std::move(edges));
  scene.facing = Facing::PlusX;
  scene.reference_rotations.assign(truth.begin(), truth.end());
}

void twistLastEdge(Scene& scene, const Rotations& truth, double angle_deg) {
  std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
  Edge& last = edges.back();
  last.i_from_j = truth[last.i].inverse() * aboutVertical(-angle_deg) * truth[last.i] * last.i_from_j;
  replaceEdges(scene, std::move(edges));
}

/// Makes a ring egg-shaped, and the translations exact under the truth.
void layPath(Scene& scene, const Rotations& truth, double bulge) {
  std::vector<Vector3> positions;
  for (const std::optional<Vector3>& position : scene.positions) {
    positions.push_back(bulged(position.value_or(Vector3()), bulge));
  }
  scene.positions.assign(positions.begin(), positions.end());
  std::ranges::transform(scene.graph.edges(), scene.translations.begin(), [&](const Edge& edge) {
    return truth[edge.i].inverse() * (positions[edge.j] - positions[edge.i]);
  });
}

/// Keeps the last so many of the edges that lead back to an earlier camera, which are those that close a
/// ring.
Scene withClosures(const Scene& scene, std::size_t count) {
  std::vector<EdgeIndex> closing;
  for (EdgeIndex e = 0; e < scene.graph.edgeCount(); ++e) {
    if (scene.graph.edges()[e].j < scene.graph.edges()[e].i) closing.push_back(e);
  }
  if (closing.size() <= count) return scene;
  closing.resize(closing.size() - count);
  const Edit edit = DisableEdges{closing};
  return applyEdits(scene, {edit}).scene();
}

Scene withoutWeakest(const Scene& scene, std::size_t count) {
  std::vector<CameraIndex> cameras = indicesSortedBy(
      scene.graph.cameraCount(), [&](CameraIndex camera) { return scene.graph.degrees()[camera]; });
  cameras.resize(std::min(count, cameras.size()));
  const Edit edit = DisableCameras{cameras};
  return applyEdits(scene, {edit}).scene();
}

}  // namespace

Scene makeScene(const SceneSpec& spec, const std::stop_token& stop) {
  Scene scene = spec.file.empty() ? synthesizeSpec(spec, stop) : loadScene(spec.file, {}, {}, stop).scene;
  Rotations truth = completeRotations(scene.graph, scene.reference_rotations);
  if (spec.level == 1) restrictToYaw(scene, truth);
  if (spec.level || spec.bulge) layPath(scene, truth, spec.bulge.value_or(0) / 100);
  if (spec.closures) scene = withClosures(scene, static_cast<std::size_t>(*spec.closures));
  if (spec.twist) twistLastEdge(scene, truth, *spec.twist);
  if (const double count = spec.drop.value_or(0); count > 0) {
    scene = withoutWeakest(scene, static_cast<std::size_t>(count));
  }
  if (splitComponents(scene.graph).size() != 1)
    throw std::invalid_argument("a lesson's graph must be connected");
  return scene;
}

}  // namespace rotascope::teaching
