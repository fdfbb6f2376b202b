#include "rotascope/synth/detail/shapes.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

#include "rotascope/synth/generators.h"

namespace rotascope::detail {
namespace {

constexpr double kFullTurnRad = 2 * std::numbers::pi;
constexpr double kRingRadius = 10;

std::size_t pairCount(std::size_t cameras) {
  return cameras * (cameras - 1) / 2;
}

void tieAll(Shape& shape, std::size_t first, std::size_t end) {
  for (std::size_t i = first; i < end; ++i) {
    for (std::size_t j = i + 1; j < end; ++j) tie(shape, i, j);
  }
}

void addCameraFacing(Shape& shape, const Vector3& target, double distance, double azimuth_rad,
                     double elevation_rad) {
  const Vector3 outward{std::cos(azimuth_rad) * std::cos(elevation_rad),
                        std::sin(azimuth_rad) * std::cos(elevation_rad), std::sin(elevation_rad)};
  addCamera(shape, target + distance * outward, azimuth_rad + std::numbers::pi, elevation_rad);
}

void addRing(Shape& shape, std::size_t cameras) {
  for (std::size_t k = 0; k < cameras; ++k) {
    addCameraFacing(shape, {}, kRingRadius, kFullTurnRad * k / cameras, 0);
  }
}

/// Spreads cameras evenly over a band of a sphere, in order of azimuth.
void addDome(Shape& shape, std::size_t cameras, const Vector3& centre) {
  for (std::size_t k = 0; k < cameras; ++k) {
    const double height = 0.7 * std::fmod(k * std::numbers::phi, 1.0);
    addCameraFacing(shape, centre, kRingRadius, kFullTurnRad * k / cameras, std::asin(height));
  }
}

/// The `count` cameras of [first, end) that lie nearest to a point, nearest first.
std::vector<std::size_t> nearestCameras(const Shape& shape, std::size_t first, std::size_t end,
                                        const Vector3& point, std::size_t count) {
  std::vector<std::size_t> cameras(end - first);
  std::iota(cameras.begin(), cameras.end(), first);
  std::ranges::stable_sort(cameras, {}, [&](std::size_t k) { return norm(shape.positions[k] - point); });
  cameras.resize(count);
  return cameras;
}

/// Adds different random pairs, each as i · cameras + j with i < j, until there are `count`. Sorts them.
void drawPairs(std::vector<std::uint64_t>& pairs, std::size_t count, std::size_t cameras, Random& random) {
  if (count > pairCount(cameras) / 8) {
    // Dense: one pass over all pairs takes each with the chance that ends at exactly the count.
    std::vector<std::uint64_t> given = std::move(pairs);
    std::ranges::sort(given);
    pairs.clear();
    std::size_t wanted = count - given.size();
    std::size_t left = pairCount(cameras) - given.size();
    auto next_given = given.begin();
    for (std::uint64_t i = 0; i < cameras; ++i) {
      for (std::uint64_t pair = i * cameras + i + 1; pair < (i + 1) * cameras; ++pair) {
        if (next_given != given.end() && *next_given == pair) {
          pairs.push_back(*next_given++);
        } else if (random.below(left--) < wanted) {
          pairs.push_back(pair);
          --wanted;
        }
      }
    }
    return;
  }
  auto sorted = std::ptrdiff_t{0};
  do {
    while (pairs.size() < count) {
      const std::uint64_t i = random.below(cameras);
      const std::uint64_t j = random.below(cameras);
      if (i != j) pairs.push_back(std::min(i, j) * cameras + std::max(i, j));
    }
    std::sort(pairs.begin() + sorted, pairs.end());
    std::inplace_merge(pairs.begin(), pairs.begin() + sorted, pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    sorted = std::ssize(pairs);
  } while (pairs.size() < count);
}

}  // namespace

void checkEdgeCount(std::size_t edge_count) {
  if (edge_count > kMaxSynthEdges) {
    throw std::invalid_argument("the scene would have " + std::to_string(edge_count) +
                                " edges, and the limit is " + std::to_string(kMaxSynthEdges));
  }
}

Shape shapeWithRoomFor(std::size_t edge_count) {
  checkEdgeCount(edge_count);
  Shape shape;
  shape.edges.reserve(edge_count);
  return shape;
}

void tie(Shape& shape, std::size_t i, std::size_t j) {
  shape.edges.push_back({static_cast<CameraIndex>(i), static_cast<CameraIndex>(j)});
}

void addCamera(Shape& shape, const Vector3& position, double heading_rad, double dip_rad) {
  constexpr Rotation kLookingAlongX{0.5, -0.5, 0.5, -0.5};
  shape.positions.push_back(position);
  shape.world_from_camera.push_back(Rotation::fromAxisAngle({0, 0, heading_rad}) *
                                    Rotation::fromAxisAngle({0, dip_rad, 0}) * kLookingAlongX);
}

void addRandomCameras(Shape& shape, std::size_t cameras, Random& random) {
  for (std::size_t k = 0; k < cameras; ++k) {
    const double azimuth_rad = random.uniform(0, kFullTurnRad);
    addCameraFacing(shape, {}, kRingRadius, azimuth_rad, std::asin(random.uniform(-1, 1)));
    shape.world_from_camera[k] =
        shape.world_from_camera[k] * Rotation::fromAxisAngle({0, 0, random.uniform(0, kFullTurnRad)});
  }
}

Shape cycleShape(std::size_t cameras, std::size_t /*links*/, Random& random) {
  return orbitShape(cameras, 1, random);
}

Shape orbitShape(std::size_t cameras, std::size_t links, Random& /*random*/) {
  const std::size_t reach = std::min(links, cameras / 2);
  Shape shape = shapeWithRoomFor(std::min(cameras * reach, pairCount(cameras)));
  addRing(shape, cameras);
  for (std::size_t i = 0; i < cameras; ++i) {
    for (std::size_t step = 1; step <= reach; ++step) {
      const bool opposite_and_tied = 2 * step == cameras && i >= step;
      if (!opposite_and_tied) tie(shape, i, (i + step) % cameras);
    }
  }
  return shape;
}

Shape completeShape(std::size_t cameras, std::size_t /*links*/, Random& /*random*/) {
  Shape shape = shapeWithRoomFor(pairCount(cameras));
  addRing(shape, cameras);
  tieAll(shape, 0, cameras);
  return shape;
}

Shape randomShape(std::size_t cameras, std::size_t links, Random& random) {
  const std::size_t edge_count = std::max(cameras * std::min(links, cameras - 1) / 2, cameras - 1);
  Shape shape = shapeWithRoomFor(edge_count);
  addRandomCameras(shape, cameras, random);
  // A random tree first, so that the graph is connected at any degree.
  std::vector<std::uint64_t> pairs;
  for (std::uint64_t j = 1; j < cameras; ++j) pairs.push_back(random.below(j) * cameras + j);
  drawPairs(pairs, edge_count, cameras, random);
  for (const std::uint64_t pair : pairs) tie(shape, pair / cameras, pair % cameras);
  return shape;
}

Shape gridShape(std::size_t cameras, std::size_t /*links*/, Random& /*random*/) {
  Shape shape = shapeWithRoomFor(2 * cameras);
  const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(cameras)));
  for (std::size_t k = 0; k < cameras; ++k) {
    const std::size_t row = k / columns;
    const std::size_t column = k % columns;
    addCamera(shape, {2.0 * column, 2.0 * row, 0}, row % 2 == 0 ? 0 : std::numbers::pi, toRadians(60));
    if (column > 0) tie(shape, k - 1, k);
    if (row > 0) tie(shape, k - columns, k);
  }
  return shape;
}

Shape clustersShape(std::size_t cameras, std::size_t links, Random& /*random*/) {
  const std::size_t half = cameras / 2;
  const std::size_t bridges = std::min(links, half);
  Shape shape = shapeWithRoomFor(pairCount(half) + pairCount(cameras - half) + bridges);
  addDome(shape, half, {-1.7 * kRingRadius, 0, 0});
  addDome(shape, cameras - half, {1.7 * kRingRadius, 0, 0});
  tieAll(shape, 0, half);
  tieAll(shape, half, cameras);
  const auto left = nearestCameras(shape, 0, half, {}, bridges);
  const auto right = nearestCameras(shape, half, cameras, {}, bridges);
  for (std::size_t k = 0; k < bridges; ++k) tie(shape, left[k], right[k]);
  return shape;
}

Shape sequentialShape(std::size_t cameras, std::size_t links, Random& random) {
  const std::size_t reach = std::min(links, cameras - 1);
  Shape shape = shapeWithRoomFor(cameras * reach - reach * (reach + 1) / 2);
  Vector3 position;
  double heading_rad = 0;
  double turn_rad = 0;
  for (std::size_t i = 0; i < cameras; ++i) {
    const double dip_rad = 0.1 * std::sin(0.05 * i);
    addCamera(shape, position, heading_rad, dip_rad);
    position += shape.world_from_camera[i] * Vector3{0, 0, 1};
    turn_rad = 0.9 * turn_rad + 0.03 * random.normal();
    heading_rad += turn_rad;
    for (std::size_t j = i + 1; j <= i + reach && j < cameras; ++j) tie(shape, i, j);
  }
  return shape;
}

Shape pumpkinShape(std::size_t cameras, std::size_t links, Random& /*random*/) {
  const std::size_t sparse = std::max<std::size_t>(cameras / 26, 1);
  const std::size_t dense = cameras - sparse;
  Shape shape = shapeWithRoomFor(pairCount(cameras));
  addDome(shape, dense, {});
  // Two cameras of the dome see a common side of the object unless they are nearly opposite.
  const double min_cosine = std::cos(toRadians(120));
  for (std::size_t i = 0; i < dense; ++i) {
    for (std::size_t j = i + 1; j < dense; ++j) {
      const double cosine = dot(shape.positions[i], shape.positions[j]) / (kRingRadius * kRingRadius);
      if (cosine > min_cosine) tie(shape, i, j);
    }
  }
  for (std::size_t k = 0; k < sparse; ++k) {
    addCameraFacing(shape, {}, 1.6 * kRingRadius, kFullTurnRad * (k + 0.5) / sparse, toRadians(8));
    const std::size_t degree = std::min(std::min(links, dense) + k % 4, dense);
    for (const std::size_t i : nearestCameras(shape, 0, dense, shape.positions.back(), degree)) {
      tie(shape, i, dense + k);
    }
  }
  return shape;
}

}  // namespace rotascope::detail
