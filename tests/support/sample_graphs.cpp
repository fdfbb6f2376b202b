#include "tests/support/sample_graphs.h"

#include <algorithm>

namespace rotascope::test {

Rotations sampleRotations(Random& random, std::size_t count) {
  Rotations rotations(count);
  std::ranges::generate(rotations, [&] { return random.rotation(); });
  return rotations;
}

CameraGraph sampleGraph(Random& random, const SampleOptions& options) {
  const Rotations truth = sampleRotations(random, options.cameras);
  std::vector<Edge> edges;
  for (std::size_t k = 1; k < options.cameras + options.extra_edges; ++k) {
    auto i = static_cast<CameraIndex>(k < options.cameras ? k : 1 + random.below(options.cameras - 1));
    auto j = static_cast<CameraIndex>(random.below(i));
    if (random.below(2) == 0) std::swap(i, j);
    const Rotation error =
        random.uniform() < options.outlier_share ? random.rotation() : random.noise(options.noise_rad);
    edges.push_back(
        {i, j, truth[i].inverse() * error * truth[j], std::pow(options.weight_spread, random.uniform())});
  }
  return {options.cameras, std::move(edges)};
}

StationaryCycle cycleWithResidual(std::size_t cameras, double residual_rad) {
  Random random(cameras);
  const Rotations rotations = sampleRotations(random, cameras);
  const Rotation residual = Rotation::fromAxisAngle(residual_rad * random.direction());
  std::vector<Edge> edges;
  for (CameraIndex i = 0; i < cameras; ++i) {
    const auto j = static_cast<CameraIndex>((i + 1) % cameras);
    edges.push_back({i, j, rotations[i].inverse() * residual * rotations[j]});
  }
  return {{cameras, std::move(edges)}, rotations};
}

CameraGraph completeGraph(std::size_t cameras) {
  std::vector<Edge> edges;
  for (CameraIndex i = 0; i < cameras; ++i) {
    for (CameraIndex j = 0; j < i; ++j) edges.push_back({i, j, {}});
  }
  return {cameras, std::move(edges)};
}

}  // namespace rotascope::test
