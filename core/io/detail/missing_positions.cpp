#include "rotascope/io/detail/missing_positions.h"

#include <algorithm>
#include <queue>

#include "rotascope/geometry/nearest_point.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/layout/layout.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/quantile.h"

namespace rotascope::io {
namespace {

/// What one placed neighbour says of a camera's centre.
struct Sightline {
  Vector3 from;
  /// To the centre. Where only its direction is known, it has a typical edge's length.
  Vector3 offset;
};

/// The point nearest to the lines, or to their ends where the lengths are true, by reweighted least squares.
Vector3 meetingPoint(std::span<const Sightline> lines, bool lengths_are_true, double typical_length) {
  // Only where the lines are parallel, or there is one, may a guessed length decide.
  constexpr double kWeightOfAGuessedLength = 1e-4;
  constexpr int kRounds = 10;
  Vector3 point;
  for (int round = 0; round < kRounds; ++round) {
    NearestPoint nearest;
    for (const auto& [from, offset] : lines) {
      const Vector3 end = from + offset;
      const Eigen::Vector3d along = toEigen(offset).normalized();
      Eigen::Matrix3d metric = Eigen::Matrix3d::Identity();
      if (!lengths_are_true) metric -= (1 - kWeightOfAGuessedLength) * along * along.transpose();
      if (round > 0) metric /= (metric * toEigen(point - end)).norm() / typical_length + 0.01;
      nearest.add(metric, end);
    }
    point = nearest.solve();
  }
  return point;
}

double typicalEdgeLength(const Scene& scene) {
  std::vector<double> lengths;
  for (const Edge& edge : scene.graph.edges()) {
    const std::optional<Vector3>& from = scene.positions[edge.i];
    const std::optional<Vector3>& to = scene.positions[edge.j];
    if (from && to && norm(*to - *from) > 0) lengths.push_back(norm(*to - *from));
  }
  return lengths.empty() ? 1 : medianOf(std::move(lengths));
}

/// Places each camera that a path joins to a placed one, those with the most placed neighbours first.
void placeFromNeighbours(const Scene& scene, std::span<const Rotation> world_from_camera,
                         std::vector<std::optional<Vector3>>& positions, const std::stop_token& stop) {
  const Adjacency adjacency(scene.graph);
  const double typical_length = typicalEdgeLength(scene);
  std::vector<std::uint32_t> placed_neighbours(positions.size());
  std::priority_queue<std::pair<std::uint32_t, CameraIndex>> waiting;
  const auto announce = [&](CameraIndex camera) {
    for (const Neighbour& next : adjacency[camera]) {
      if (!positions[next.camera]) waiting.emplace(++placed_neighbours[next.camera], next.camera);
    }
  };
  for (CameraIndex camera = 0; camera < positions.size(); ++camera) {
    if (positions[camera]) announce(camera);
  }
  while (!waiting.empty()) {
    throwIfStopped(stop);
    const CameraIndex camera = waiting.top().second;
    waiting.pop();
    if (positions[camera]) continue;
    std::vector<Sightline> lines;
    for (const auto [other, e] : adjacency[camera]) {
      const std::optional<Vector3>& from = positions[other];
      if (!from) continue;
      const CameraIndex first = scene.graph.edges()[e].i;
      Vector3 offset =
          scene.translations.empty() ? Vector3() : world_from_camera[first] * scene.translations[e];
      if (!scene.translations_have_scale && norm(offset) > 0) offset = typical_length / norm(offset) * offset;
      lines.push_back({*from, first == other ? offset : -offset});
    }
    positions[camera] = meetingPoint(lines, scene.translations_have_scale, typical_length);
    announce(camera);
  }
}

}  // namespace

std::vector<Vector3> completePositions(const Scene& scene, std::span<const Rotation> world_from_camera,
                                       const std::stop_token& stop) {
  std::vector<std::optional<Vector3>> known = scene.positions;
  const auto is_complete = [&] { return std::ranges::all_of(known, &std::optional<Vector3>::has_value); };
  if (!is_complete()) placeFromNeighbours(scene, world_from_camera, known, stop);
  known.resize(scene.graph.cameraCount());

  // What is left are whole components.
  std::vector<Vector3> positions(known.size());
  if (!is_complete() && isAvailable(scene, Placement::Translations)) {
    positions = Layout(scene, Placement::Translations, stop).positions(world_from_camera, stop);
  } else if (!is_complete() && !scene.positions.empty()) {
    positions = Layout(scene, Placement::Orbit, stop).positions(world_from_camera, stop);
  }
  for (std::size_t camera = 0; camera < known.size(); ++camera)
    positions[camera] = known[camera].value_or(positions[camera]);
  return positions;
}

}  // namespace rotascope::io
