#include "rotascope/io/detail/body_frame.h"

#include <algorithm>
#include <cmath>

#include "rotascope/geometry/eigen.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/quantile.h"

namespace rotascope::io {
namespace {

/// One edge as measured, and as the model has it.
struct EdgeTwice {
  Rotation measured;
  Rotation of_model;
  /// Of the model's rotations read the other way round.
  Rotation of_inverses;
};

/// Of an even sample, the half that turns most. An edge that does not turn looks the same in every frame.
std::vector<EdgeTwice> turningEdges(const CameraGraph& graph, const PartialRotations& rotations) {
  constexpr std::size_t kEnoughEdges = 2000;
  std::vector<EdgeTwice> sample;
  for (std::size_t e = 0; e < graph.edgeCount(); e += 1 + graph.edgeCount() / kEnoughEdges) {
    const Edge& edge = graph.edges()[e];
    const std::optional<Rotation>& first = rotations[edge.i];
    const std::optional<Rotation>& second = rotations[edge.j];
    if (first && second)
      sample.push_back({edge.i_from_j, first->inverse() * *second, *first * second->inverse()});
  }
  // A half turn has no sense of direction, so the sine counts.
  std::ranges::sort(sample, std::greater(),
                    [](const EdgeTwice& edge) { return std::sin(edge.of_model.angleRad()); });
  constexpr std::size_t kFewestToHalve = 20;
  if (sample.size() >= kFewestToHalve) sample.resize(sample.size() / 2);
  return sample;
}

template <typename Miss>
double medianMissRad(std::span<const EdgeTwice> sample, const Miss& miss) {
  std::vector<double> misses_rad;
  for (const EdgeTwice& edge : sample) misses_rad.push_back(miss(edge));
  return medianOf(std::move(misses_rad));
}

double missRad(const EdgeTwice& edge, const Rotation& model_from_graph) {
  return angleBetweenRad(model_from_graph * edge.measured, edge.of_model * model_from_graph);
}

/// The turn takes each measured axis to the model's.
Rotation fittedTurn(std::span<const EdgeTwice> sample) {
  const auto axis = [](const Rotation& q) { return toEigen(q.w * Vector3{q.x, q.y, q.z}); };
  constexpr int kRounds = 8;
  Rotation turn;
  for (int round = 0; round < kRounds; ++round) {
    Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
    for (const EdgeTwice& edge : sample) {
      const double weight = round == 0 ? 1 : 1 / (missRad(edge, turn) + toRadians(0.1));
      sum += weight * axis(edge.of_model) * axis(edge.measured).transpose();
    }
    turn = nearestRotation(sum);
  }
  return turn;
}

/// The 24 turns that take axes to axes, the smallest first.
std::vector<Rotation> axisExchanges() {
  const std::array<Vector3, 6> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}};
  std::vector<Rotation> turns;
  for (const Vector3& x : axes) {
    for (const Vector3& y : axes) {
      const Vector3 z = cross(x, y);
      if (dot(x, y) == 0) turns.push_back(Rotation::nearestTo({x.x, x.y, x.z, y.x, y.y, y.z, z.x, z.y, z.z}));
    }
  }
  std::ranges::stable_sort(turns, {}, &Rotation::angleRad);
  return turns;
}

}  // namespace

std::string BodyFrameTurn::message() const {
  const Vector3 axis_angle_rad = model_from_graph.axisAngleRad();
  const auto part = [&](double value) {
    return numberText(std::round(1000 * value / norm(axis_angle_rad)) / 1000 + 0.0);
  };
  return "Its body frame differs from the graph's by a constant turn of " +
         degreesText(norm(axis_angle_rad)) + " about (" + part(axis_angle_rad.x) + ", " +
         part(axis_angle_rad.y) + ", " + part(axis_angle_rad.z) + "): it misses a typical turning edge by " +
         degreesText(error_rad) + " as read, and by " + degreesText(turned_error_rad) + " without that turn.";
}

std::optional<BodyFrameTurn> findBodyFrameTurn(const CameraGraph& graph, const PartialRotations& rotations) {
  // Fewer could be fitted by chance.
  constexpr std::size_t kFewestEdges = 5;
  constexpr double kLeastGain = 3;
  // Below this, rounding in a file can make the difference.
  constexpr double kLeastErrorRad = toRadians(0.01);
  const std::vector<EdgeTwice> sample = turningEdges(graph, rotations);
  if (sample.size() < kFewestEdges) return std::nullopt;
  const auto error_with = [&](const Rotation& turn) {
    return medianMissRad(sample, [&](const EdgeTwice& edge) { return missRad(edge, turn); });
  };
  BodyFrameTurn found{fittedTurn(sample), error_with(Rotation())};
  found.turned_error_rad = error_with(found.model_from_graph);
  if (found.error_rad < std::max(kLeastGain * found.turned_error_rad, kLeastErrorRad)) return std::nullopt;

  // Where all turns are about one axis, a half turn across it does what transposing does.
  const double reversed_rad = std::min(
      medianMissRad(sample, [](const EdgeTwice& edge) { return (edge.measured * edge.of_model).angleRad(); }),
      medianMissRad(sample,
                    [](const EdgeTwice& edge) { return angleBetweenRad(edge.measured, edge.of_inverses); }));
  if (reversed_rad < 2 * found.turned_error_rad + kLeastErrorRad) return std::nullopt;

  // Three fitted numbers take up some of the noise.
  constexpr double kAsGood = 1.5;
  for (const Rotation& exchange : axisExchanges()) {
    const double error_rad = error_with(exchange);
    if (error_rad < kAsGood * found.turned_error_rad + kLeastErrorRad / kLeastGain &&
        error_rad < found.error_rad / 2)
      return BodyFrameTurn{exchange, found.error_rad, error_rad};
  }
  return found;
}

}  // namespace rotascope::io
