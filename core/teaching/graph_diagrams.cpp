#include "rotascope/teaching/graph_diagrams.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/duality/residuals.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/layout/layout.h"
#include "rotascope/positions/least_squares.h"
#include "rotascope/scene/wording.h"
#include "rotascope/teaching/matrices.h"

namespace rotascope::teaching {
namespace {

using enum Diagram::Ink;
using enum Diagram::Line::Style;

double blockSize(const Matrix& y, std::size_t i, std::size_t j) {
  double sum = 0;
  for (std::size_t row = 3 * i; row < 3 * i + 3; ++row) {
    for (std::size_t column = 3 * j; column < 3 * j + 3; ++column) sum += y[row][column] * y[row][column];
  }
  return std::sqrt(sum / 3);
}

std::string hundredths(double value) {
  return numberText(std::round(100 * value) / 100);
}

}  // namespace

void addGhosts(Diagram& diagram, const PlacedCameras& placed) {
  // In frustum lengths: clear of the image plane's corners.
  constexpr double kArcRadius = 1.4;
  constexpr double kLeastArcRad = toRadians(0.5);
  diagram.key.insert(diagram.key.end(), {{Green, "ghost: $R_i \\tilde R_{ij}$"}, {Focus, "residual"}});
  const std::array<Vector3, 4> corners = imageCorners(placed.scene.facing);
  const auto side_of = [&](CameraIndex camera, const Rotation& rotation, std::size_t k) {
    const Vector3& apex = placed.positions[camera];
    return std::vector{apex, apex + placed.frustum_length * (rotation * corners[k]),
                       apex + placed.frustum_length * (rotation * corners[(k + 1) % 4])};
  };
  // The 3D view draws wire only, and the cameras should look more solid than their ghosts.
  for (CameraIndex camera = 0; camera < placed.positions.size(); ++camera) {
    for (std::size_t k = 0; k < 4; ++k)
      diagram.faces.push_back({side_of(camera, placed.world_from_camera[camera], k), Quiet, 0.22});
  }
  for (const Edge& edge : placed.scene.graph.edges()) {
    const Vector3& apex = placed.positions[edge.j];
    const Rotation ghost = placed.world_from_camera[edge.i] * edge.i_from_j;
    for (std::size_t k = 0; k < 4; ++k) {
      diagram.faces.push_back({side_of(edge.j, ghost, k), Green, 0.07});
      diagram.lines.push_back({side_of(edge.j, ghost, k), Green, 1.2, Dashed});
    }
    const Vector3 residual = residualRotation(edge, placed.world_from_camera).axisAngleRad();
    if (norm(residual) < kLeastArcRad) continue;
    const Vector3 axis = kArcRadius * placed.frustum_length *
                         (placed.world_from_camera[edge.j] * forwardOf(placed.scene.facing));
    const auto arc = [&](double t) { return apex + Rotation::fromAxisAngle(t * residual) * axis; };
    diagram.lines.push_back({{apex, arc(0)}, Quiet, 0.8});
    diagram.lines.push_back({{apex, arc(1)}, Green, 0.8});
    diagram.lines.push_back({sampled(0, 1, 24, arc), Focus, 2.4});
    diagram.labels.push_back({arc(0.5), "**" + numberText(std::round(toDegrees(norm(residual)))) + "°**",
                              Focus, arc(0.5) - apex, true});
  }
}

void addForces(Diagram& diagram, const PlacedCameras& placed) {
  // In frustum lengths, for the pull of one edge.
  constexpr double kPullLength = 2.6;
  constexpr double kLeastForce = 0.02;
  diagram.key.insert(diagram.key.end(),
                     {{Green, "an edge's pull"}, {Text, "the constraint"}, {Focus, "what is left"}});
  const CameraGraph& graph = placed.scene.graph;
  const std::span<const Rotation> rotations = placed.world_from_camera;
  const Vector3 forward = forwardOf(placed.scene.facing);
  std::vector<Vector3> sums(graph.cameraCount());
  const auto draw = [&](CameraIndex camera, const Vector3& force, Diagram::Ink ink, double width_pixels) {
    const Vector3& apex = placed.positions[camera];
    if (norm(force) < kLeastForce) return;
    diagram.lines.push_back(
        {{apex, apex + kPullLength * placed.frustum_length * force}, ink, width_pixels, Arrow});
  };
  const auto apply = [&](CameraIndex camera, const Vector3& force, Diagram::Ink ink) {
    sums[camera] += force;
    draw(camera, force, ink, 1.7);
  };
  for (const Edge& edge : graph.edges()) {
    apply(edge.j, edge.weight * (rotations[edge.i] * edge.i_from_j * forward), Green);
    apply(edge.i, edge.weight * (rotations[edge.j] * edge.i_from_j.inverse() * forward), Green);
  }
  const std::vector<Matrix3> blocks = multipliers(graph, rotations);
  for (CameraIndex camera = 0; camera < blocks.size(); ++camera) {
    apply(camera, -(rotations[camera] * toVector3(toEigen(blocks[camera]) * toEigen(forward))), Text);
    draw(camera, sums[camera], Focus, 2.6);
  }
}

Diagram liftedDiagram(const SceneState& state, const std::stop_token& stop) {
  const Scene& scene = *state.scene;
  requireDenseSize(scene.graph);
  if (state.tilts.empty())
    throw std::invalid_argument("picture=lifted needs a scene with level=1 and escape");
  // The part of a level vector that stays in the plane, and above it the part in the fourth dimension.
  const auto lifted = [&](CameraIndex camera, const Vector3& own) {
    const SceneState::Tilt& tilt = state.tilts[camera];
    return Rotation::fromAxisAngle(tilt.angle_rad * cross(tilt.direction, {0, 0, 1})) *
           (state.rotations()[camera] * own);
  };
  std::vector<Vector3> offsets;
  double length = 0;
  for (EdgeIndex e = 0; e < scene.graph.edgeCount(); ++e) {
    const Vector3& step = scene.translations[e];
    offsets.push_back(lifted(scene.graph.edges()[e].i, {step.x, step.y, 0}));
    length += norm(offsets.back());
  }
  std::vector<Vector3> positions = PositionSolver(scene.graph, stop).solve(offsets, stop);
  // A path that goes round twice gets a radius of 1.
  for (Vector3& position : positions) position = 4 * std::numbers::pi / std::max(length, 1e-100) * position;
  const auto [lowest, highest] = std::ranges::minmax(positions, {}, &Vector3::z);
  for (Vector3& position : positions) position.z -= (lowest.z + highest.z) / 2;

  constexpr double kReach = 1.35;
  constexpr double kGroundHeight = -2.1;
  constexpr double kTopHeight = 2.75;
  constexpr double kCameraLength = 0.3;
  Diagram diagram{.title = "Up is the fourth dimension",
                  .key = {{Blue, "the path that the cameras imply"},
                          {Focus, "each camera's arrow"},
                          {Faint, "the path's shadow in space"}},
                  .azimuth_deg = 20,
                  .elevation_deg = 24};
  const auto grounded = [](const Vector3& point) { return Vector3{point.x, point.y, kGroundHeight}; };
  diagram.outline =
      sampled(0, 2 * std::numbers::pi, 48, [&](double t) { return grounded(kReach * levelDirection(t)); });
  diagram.faces.push_back({diagram.outline, Faint, 0.15});
  diagram.outline.push_back({0, 0, kTopHeight});
  for (const Edge& edge : scene.graph.edges()) {
    diagram.lines.push_back({{positions[edge.i], positions[edge.j]}, Blue, 2.4});
    diagram.lines.push_back({{grounded(positions[edge.i]), grounded(positions[edge.j])}, Faint, 1.6});
  }
  for (CameraIndex camera = 0; camera < positions.size(); ++camera) {
    const Vector3& apex = positions[camera];
    const Vector3 left = apex + kCameraLength * lifted(camera, {1, 0.5, 0});
    const Vector3 right = apex + kCameraLength * lifted(camera, {1, -0.5, 0});
    diagram.faces.push_back({{apex, left, right}, Quiet, 0.35});
    diagram.lines.push_back({{apex, left, right, apex}, Quiet, 0.9});
    const Vector3 arrow = state.rotations()[camera].inverse() * state.tilts[camera].direction;
    diagram.lines.push_back({{apex, apex + 1.4 * kCameraLength * lifted(camera, arrow)}, Focus, 1.4, Arrow});
  }
  return diagram;
}

Diagram tiesDiagram(const SceneState& state) {
  const CameraGraph& graph = state.graph();
  const Matrix y = matrixOf(MatrixKind::Gram, state);
  const std::size_t count = graph.cameraCount();
  const auto place = [count](std::size_t camera) {
    return levelDirection(std::numbers::pi *
                          (0.5 - 2 * static_cast<double>(camera) / static_cast<double>(count)));
  };
  Diagram diagram{.title = "How firmly $Y$ ties each pair",
                  .key = {{Faint, "a measurement"},
                          {Green, "a neighbour, whose column is used"},
                          {Blue, "size of $Y_{ij}$, from 0 to 1"},
                          {Focus, "just replaced: before → after"}},
                  .outline = {{-1.8, -1.25, 0}, {1.8, 1.25, 0}}};
  // Beyond a dozen cameras the chords are thinner, and only the updated camera is named.
  const bool few = count <= 12;
  const double widest_pixels = few ? 4 : 1.3;
  // `count` where none was.
  const std::size_t updated = state.gram_before ? state.updated_block.value_or(count) : count;
  std::vector<Diagram::Ink> inks(count, Text);
  for (const Edge& edge : graph.edges()) {
    diagram.lines.push_back({{place(edge.i), place(edge.j)}, Faint, 2.6 * widest_pixels, Solid, 0.5});
    if (edge.i != updated && edge.j != updated) continue;
    inks[edge.i] = inks[edge.j] = Green;
    inks[updated] = Focus;
  }
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double size = blockSize(y, i, j);
      const bool fresh = updated == i || updated == j;
      if (size < 1e-6) continue;
      // A hair above the others, so that it covers them.
      const Vector3 lift{0, 0, fresh ? 0.002 : 0.001};
      diagram.lines.push_back({{place(i) + lift, place(j) + lift},
                               fresh ? Focus : Blue,
                               widest_pixels * size,
                               Solid,
                               fresh ? 1 : 0.55 * size});
    }
    diagram.dots.push_back({place(i), inks[i], few ? 9.0 : 3.0});
    std::string words = few || updated == i ? "**" + std::to_string(i) + "**" : "";
    if (few && updated != i && state.gram_before) {
      words += ":  " + hundredths(blockSize(*state.gram_before, i, updated)) + " → " +
               hundredths(blockSize(y, i, updated));
    }
    diagram.labels.push_back({1.06 * place(i), words, inks[i], place(i)});
  }
  return diagram;
}

}  // namespace rotascope::teaching
