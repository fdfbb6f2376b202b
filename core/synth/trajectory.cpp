// The kind "trajectory": a robot that drives at random through a grid of streets, on gentle hills.
//
// It stays within a square district that moves slowly east. So the share of places that it revisits does not
// depend on the length of the path, loops stay short, and the graph's Cholesky factor grows linearly.
#include <algorithm>
#include <array>
#include <unordered_map>

#include "rotascope/synth/detail/outliers.h"

namespace rotascope::detail {
namespace {

constexpr int kPosesPerStreet = 10;
constexpr int kDistrictBlocks = 4;
/// The district moves on by a block after this many streets at the earliest. A block adds nine streets, and
/// on a long path about two poses in three are revisits.
constexpr int kStreetsPerMove = 10;
/// In metres. Not 1, since a file of unit translations is read as holding directions only.
constexpr double kPoseSpacing = 0.8;
/// How far the robot keeps to the right of a street's middle, and how much that varies, in metres.
constexpr double kLaneOffset = 0.25;
constexpr double kLaneDeviation = 0.05;
/// A true loop closure spans about a metre at most, and a false one at least this many.
constexpr double kLeastFalseSpan = 4;
/// A false loop closure leads at most so many poses back. Uniform ends would make the factor dense.
constexpr CameraIndex kMostFalseReach = 500;

/// A point on the middle of a street, counted in poses from the start.
struct StreetPlace {
  int east = 0;
  int north = 0;

  std::int64_t key() const { return std::int64_t{east} * (kDistrictBlocks * kPosesPerStreet + 1) + north; }
};

/// At each crossing the robot takes any street of the district but the one that it came by.
std::vector<StreetPlace> driveThroughStreets(std::size_t count, Random& random) {
  constexpr int kSide = kDistrictBlocks * kPosesPerStreet;
  constexpr std::array<StreetPlace, 4> kSteps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  std::vector<StreetPlace> places{{}};
  int west_limit = 0;
  int streets_since_move = 0;
  for (std::size_t direction = 0; places.size() < count;) {
    const StreetPlace at = places.back();
    if (++streets_since_move > kStreetsPerMove && at.east == west_limit + kSide) {
      west_limit += kPosesPerStreet;
      streets_since_move = 0;
    }
    // Right, ahead or left.
    const std::size_t arrival = direction;
    for (bool inside = false; !inside;) {
      direction = (arrival + 3 + random.below(3)) % 4;
      const StreetPlace next{at.east + kSteps[direction].east, at.north + kSteps[direction].north};
      inside = next.east >= west_limit && next.east <= west_limit + kSide && next.north >= 0 &&
               next.north <= kSide;
    }
    for (int k = 1; k <= kPosesPerStreet; ++k) {
      places.push_back({at.east + k * kSteps[direction].east, at.north + k * kSteps[direction].north});
    }
  }
  places.resize(count);
  return places;
}

/// Adds a pose that stands on the ground, whose slopes of up to 6° keep the problem three-dimensional.
void addPoseOnGround(Shape& shape, double x, double y, double heading_rad) {
  constexpr double kHillHeight = 1;
  constexpr double kWaveNumber = 0.1;
  const double u = kWaveNumber * x;
  const double v = kWaveNumber * y;
  const Vector3 gradient =
      kHillHeight * kWaveNumber * Vector3{std::cos(u) * std::cos(v), -std::sin(u) * std::sin(v), 0};
  shape.positions.push_back({x, y, kHillHeight * std::sin(u) * std::cos(v)});
  shape.world_from_camera.push_back(Rotation::fromAxisAngle(cross(gradient, {0, 0, 1})) *
                                    Rotation::fromAxisAngle({0, 0, heading_rad}));
}

}  // namespace

Shape trajectoryShape(std::size_t cameras, std::size_t links, Random& random) {
  // A pose heads from the place before it to the one after it, which rounds the corners.
  const std::vector<StreetPlace> places = driveThroughStreets(cameras + 1, random);
  Shape shape = shapeWithRoomFor(cameras - 1);
  shape.facing = Facing::PlusX;
  std::unordered_map<std::int64_t, std::vector<CameraIndex>> visits;
  for (CameraIndex pose = 0; pose < cameras; ++pose) {
    const StreetPlace& before = places[pose == 0 ? 0 : pose - 1];
    const StreetPlace& after = places[pose + 1];
    const double heading_rad = std::atan2(after.north - before.north, after.east - before.east);
    const double offset = kLaneOffset + kLaneDeviation * random.normal();
    addPoseOnGround(shape, kPoseSpacing * places[pose].east + offset * std::sin(heading_rad),
                    kPoseSpacing * places[pose].north - offset * std::cos(heading_rad), heading_rad);
    if (pose > 0) tie(shape, pose - 1, pose);

    std::vector<CameraIndex>& earlier = visits[places[pose].key()];
    for (const CameraIndex visit : std::span(earlier).last(std::min(links, earlier.size())))
      tie(shape, visit, pose);
    earlier.push_back(pose);
    checkEdgeCount(shape.edges.size());
  }
  return shape;
}

void falsifyLoopClosures(Measurements& measured, double share, Random& random) {
  std::vector<Edge>& edges = measured.shape.edges;
  const std::vector<Vector3>& positions = measured.shape.positions;
  std::vector<EdgeIndex> loops;
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    if (edges[e].j != edges[e].i + 1) loops.push_back(e);
  }
  visitRandomly(loops, shareOf(loops.size(), share), random, [&](EdgeIndex e) {
    // The translation stays, and claims that the two poses are close. The robot has just been round a block
    // at least, so there is a distant pose to draw.
    Edge& edge = edges[e];
    do {
      edge.i = edge.j - 1 - random.below(std::min(edge.j, kMostFalseReach));
    } while (norm(positions[edge.j] - positions[edge.i]) < kLeastFalseSpan);
    edge.i_from_j = random.rotation();
    measured.false_edges.push_back(e);
  });
}

}  // namespace rotascope::detail
