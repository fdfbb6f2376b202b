#include "rotascope/positions/from_neighbours.h"

#include <algorithm>
#include <queue>

#include "rotascope/graph/adjacency.h"
#include "rotascope/positions/nearest_point.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/quantile.h"

namespace rotascope {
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

double typicalEdgeLength(const CameraGraph& graph, const PartialPositions& positions) {
  std::vector<double> lengths;
  for (const Edge& edge : graph.edges()) {
    const std::optional<Vector3>& from = positions[edge.i];
    const std::optional<Vector3>& to = positions[edge.j];
    if (from && to && norm(*to - *from) > 0) lengths.push_back(norm(*to - *from));
  }
  return lengths.empty() ? 1 : medianOf(std::move(lengths));
}

}  // namespace

void placeFromNeighbours(const CameraGraph& graph, Translations translations,
                         std::span<const Rotation> world_from_camera, PartialPositions& positions,
                         const std::stop_token& stop) {
  const Adjacency adjacency(graph);
  const double typical_length = typicalEdgeLength(graph, positions);
  const std::vector<bool> measured = camerasWithMeasuredPositions(graph, translations);
  std::vector<std::uint32_t> placed_neighbours(positions.size());
  std::priority_queue<std::pair<std::uint32_t, CameraIndex>> waiting;
  const auto announce = [&](CameraIndex camera) {
    for (const Neighbour& next : adjacency[camera]) {
      if (!positions[next.camera]) waiting.emplace(++placed_neighbours[next.camera], next.camera);
    }
  };
  for (CameraIndex camera = 0; camera < positions.size(); ++camera) {
    if (positions[camera] && measured[camera]) announce(camera);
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
      const CameraIndex first = graph.edges()[e].i;
      Vector3 offset = world_from_camera[first] * translations.of_edges[e];
      if (!translations.have_scale && norm(offset) > 0) offset = typical_length / norm(offset) * offset;
      lines.push_back({*from, first == other ? offset : -offset});
    }
    positions[camera] = meetingPoint(lines, translations.have_scale, typical_length);
    announce(camera);
  }
}

}  // namespace rotascope
