// The kind "facade": photographs taken around a square building whose four sides look the same.
//
// A pair of photographs of two different sides can match as if both showed one side. Its edge is then wrong
// by the turn between those sides, as is every other false edge between them, so their triangles close.
#include <algorithm>
#include <array>
#include <stdexcept>

#include "rotascope/support/indices.h"
#include "rotascope/synth/detail/outliers.h"

namespace rotascope::detail {
namespace {

constexpr std::size_t kSides = 4;
constexpr double kSideTurnRad = 2 * std::numbers::pi / kSides;
/// Half the building's width, and its height, in metres.
constexpr double kHalfWidth = 4;
constexpr double kBuildingHeight = 6;

/// Two photographs from one place share so many inliers, which fall by a factor e over this angle.
constexpr double kMostInliers = 600;
constexpr double kInlierFalloffRad = toRadians(60);
/// Between two different sides only the repeated parts match, and not what stands before them.
constexpr double kRepeatedInlierShare = 0.25;
/// The fewest that COLMAP accepts by default.
constexpr double kFewestInliers = 15;

/// Cameras are in order of azimuth, a quarter of them before each side.
std::size_t firstCameraOfSide(std::size_t side, std::size_t cameras) {
  return (side * cameras + kSides - 1) / kSides;
}

std::size_t sideOfCamera(std::size_t camera, std::size_t cameras) {
  return camera * kSides / cameras;
}

/// For two photographs that are taken, or seem to be taken, from these places.
double inliersBetween(const Vector3& a, const Vector3& b, double share, Random& random) {
  const double apart_rad = std::abs(std::atan2(cross(a, b).z, a.x * b.x + a.y * b.y));
  const double expected = share * kMostInliers * std::exp(-apart_rad / kInlierFalloffRad);
  return std::max(kFewestInliers, std::round(expected * random.uniform(0.7, 1.3)));
}

/// Walls with two rows of four windows, to be drawn.
std::vector<ScenePoint> buildingPoints() {
  constexpr int kColumns = 32;
  constexpr int kRows = 24;
  constexpr std::array<std::uint8_t, 3> kWall{190, 160, 130};
  constexpr std::array<std::uint8_t, 3> kWindow{70, 110, 170};
  std::vector<ScenePoint> points;
  for (std::size_t side = 0; side < kSides; ++side) {
    const Rotation turn = Rotation::fromAxisAngle({0, 0, side * kSideTurnRad});
    for (int column = 0; column < kColumns; ++column) {
      for (int row = 0; row < kRows; ++row) {
        const Vector3 on_wall{kHalfWidth, kHalfWidth * ((2.0 * column + 1) / kColumns - 1),
                              kBuildingHeight * row / kRows};
        const bool is_window = (column + 2) % 8 >= 4 && (row + 3) % 12 >= 6;
        points.push_back({turn * on_wall, is_window ? kWindow : kWall});
      }
    }
  }
  return points;
}

/// The pairs before different sides that would be neighbours before one side, and have no true edge.
std::vector<Edge> confusablePairs(const Shape& shape) {
  const std::size_t cameras = shape.positions.size();
  const std::size_t reach = shape.edges.size() / cameras;
  std::vector<Edge> pairs;
  for (std::size_t i = 0; i < cameras; ++i) {
    const std::size_t own_side = sideOfCamera(i, cameras);
    const std::size_t along_side = i - firstCameraOfSide(own_side, cameras);
    for (std::size_t side = own_side + 1; side < kSides; ++side) {
      const std::size_t twin = firstCameraOfSide(side, cameras) + along_side;
      const std::size_t end = std::min(twin + reach + 1, firstCameraOfSide(side + 1, cameras));
      for (std::size_t j = twin - std::min(reach, along_side); j < end; ++j) {
        if (j - i > reach && cameras - (j - i) > reach)
          pairs.push_back({static_cast<CameraIndex>(i), static_cast<CameraIndex>(j)});
      }
    }
  }
  return pairs;
}

/// Sorts the edges by their cameras, so that an edge's place in the list does not give it away.
void sortByCameras(Measurements& measured) {
  const std::vector<Edge>& edges = measured.shape.edges;
  const std::vector<EdgeIndex> order =
      indicesSortedBy(edges.size(), [&](EdgeIndex e) { return std::pair(edges[e].i, edges[e].j); });
  const auto reorder = [&](auto& values) {
    const auto before = values;
    for (std::size_t k = 0; k < order.size(); ++k) values[k] = before[order[k]];
  };
  reorder(measured.shape.edges);
  reorder(measured.shape.file_weights);
  reorder(measured.translations);
  const std::vector<EdgeIndex> places = placesIn(order);
  for (EdgeIndex& e : measured.false_edges) e = places[e];
}

}  // namespace

Shape facadeShape(std::size_t cameras, std::size_t links, Random& random) {
  // Photographs more than a quarter of a turn apart share no wall.
  const std::size_t reach = std::min(links, cameras / kSides);
  Shape shape = shapeWithRoomFor(cameras * reach);
  for (std::size_t k = 0; k < cameras; ++k) {
    const double azimuth_rad = kSideTurnRad * (kSides * (k + random.uniform(0.1, 0.9)) / cameras - 0.5);
    const double distance = kHalfWidth * random.uniform(2.5, 3.5);
    const double aim_error_rad = toRadians(5) * random.normal();
    const double eye_height = random.uniform(1.4, 1.8);
    addCamera(shape, {distance * std::cos(azimuth_rad), distance * std::sin(azimuth_rad), eye_height},
              azimuth_rad + std::numbers::pi + aim_error_rad,
              std::atan2(eye_height - kBuildingHeight / 2, distance - kHalfWidth));
  }
  // By their cameras, as sortByCameras() leaves them.
  for (std::size_t i = 0; i < cameras; ++i) {
    for (std::size_t j = i + 1; j <= i + reach && j < cameras; ++j) tie(shape, i, j);
    for (std::size_t j = cameras + i - reach; j < cameras; ++j) tie(shape, i, j);
  }
  for (const Edge& edge : shape.edges) {
    shape.file_weights.push_back(inliersBetween(shape.positions[edge.i], shape.positions[edge.j], 1, random));
  }
  shape.points = buildingPoints();
  return shape;
}

void confuseFacades(Measurements& measured, double share, Random& random) {
  Shape& shape = measured.shape;
  const std::size_t cameras = shape.positions.size();
  const std::size_t true_count = shape.edges.size();
  std::vector<Edge> pairs = confusablePairs(shape);
  const double most_share = static_cast<double>(pairs.size()) / (true_count + pairs.size());
  if (share > most_share) {
    throw std::invalid_argument("with these cameras and links, at most " +
                                std::to_string(static_cast<int>(100 * most_share)) +
                                "% of the edges can take one side of the building for another");
  }
  const std::size_t count = shareOf(true_count, share / (1 - share));
  checkEdgeCount(true_count + count);
  visitRandomly(std::move(pairs), count, random, [&](Edge edge) {
    // Camera j seems to stand before camera i's side.
    const double sides_apart = sideOfCamera(edge.j, cameras) - sideOfCamera(edge.i, cameras);
    const Rotation confusion = Rotation::fromAxisAngle({0, 0, -sides_apart * kSideTurnRad});
    const Vector3 seeming_position = confusion * shape.positions[edge.j];
    const Rotation i_from_world = shape.world_from_camera[edge.i].inverse();
    edge.i_from_j =
        i_from_world * confusion * shape.world_from_camera[edge.j] * random.noise(measured.noise_rad);
    measured.false_edges.push_back(shape.edges.size());
    measured.translations.push_back(i_from_world * (seeming_position - shape.positions[edge.i]));
    shape.file_weights.push_back(
        inliersBetween(shape.positions[edge.i], seeming_position, kRepeatedInlierShare, random));
    shape.edges.push_back(edge);
  });
  sortByCameras(measured);
}

}  // namespace rotascope::detail
