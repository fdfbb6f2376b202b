#include "rotascope/synth/generators.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "rotascope/support/cancellation.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/names.h"
#include "rotascope/synth/bulge.h"
#include "rotascope/synth/detail/shapes.h"

namespace rotascope {
namespace {

struct Generator {
  GeneratorInfo info;
  detail::Shape (*shape)(std::size_t cameras, std::size_t links, Random& random);
};

constexpr std::array kGenerators{
    Generator{{"orbit", "Orbit", "A ring of cameras around an object, each tied to its nearest neighbours.",
               3, 36, toRadians(1), "Neighbours on each side", 4},
              detail::orbitShape},
    Generator{{"cycle", "Cycle", "The paper's experiment: one loop, each camera tied to the next.", 3, 20,
               toRadians(5)},
              detail::cycleShape},
    Generator{{"complete", "Complete graph", "Every pair is measured: the best case for Theorem 4.1.", 2, 12,
               toRadians(5)},
              detail::completeShape},
    Generator{
        {"random", "Random graph", "Uniformly random rotations, tied by a random tree and random pairs.", 2,
         50, toRadians(3), "Mean degree", 10},
        detail::randomShape},
    Generator{
        {"grid", "Grid", "An aerial survey, each camera tied to the four beside it.", 2, 64, toRadians(2)},
        detail::gridShape},
    Generator{{"clusters", "Two clusters", "Two complete graphs, joined by a bridge or a few edges.", 4, 30,
               toRadians(2), "Edges between the clusters", 1},
              detail::clustersShape},
    Generator{{"sequential", "Trajectory", "A camera on the move, with no loop closures.", 2, 100,
               toRadians(1), "Cameras ahead that each is tied to", 3},
              detail::sequentialShape},
    Generator{{"pumpkin", "Pumpkin stand-in",
               "Imitates the paper's Pumpkin: a dense dome, and a few cameras with few edges.", 10, 209,
               toRadians(2.1), "Edges of the weakest cameras", 12},
              detail::pumpkinShape},
};

const Generator& findGenerator(std::string_view kind) {
  for (const Generator& generator : kGenerators) {
    if (generator.info.name == kind) return generator;
  }
  throw std::invalid_argument("there is no scene kind \"" + std::string(kind) + "\"; the kinds are " +
                              namesText(generators()));
}

void replaceByOutliers(std::vector<Edge>& edges, double share, Random random) {
  const auto count = static_cast<std::size_t>(std::lround(share * edges.size()));
  if (count == 0) return;
  std::vector<EdgeIndex> order = countFromZero(edges.size());
  for (std::size_t k = 0; k < count; ++k) {
    std::swap(order[k], order[k + random.below(order.size() - k)]);
    edges[order[k]].i_from_j = random.rotation();
  }
}

}  // namespace

std::span<const GeneratorInfo> generators() {
  static constexpr auto kInfos = [] {
    std::array<GeneratorInfo, kGenerators.size()> infos;
    std::ranges::transform(kGenerators, infos.begin(), &Generator::info);
    return infos;
  }();
  return kInfos;
}

const GeneratorInfo& generatorNamed(std::string_view kind) {
  return findGenerator(kind).info;
}

Scene synthesize(const SynthOptions& options, const std::stop_token& stop) {
  const auto& [info, make_shape] = findGenerator(options.kind);
  const std::size_t cameras = options.cameras.value_or(info.default_cameras);
  const double noise_rad = options.noise_rad.value_or(info.default_noise_rad);
  if (cameras < info.min_cameras || cameras > kMaxSynthCameras) {
    throw std::invalid_argument(options.kind + " takes from " + std::to_string(info.min_cameras) + " to " +
                                std::to_string(kMaxSynthCameras) + " cameras");
  }
  if (!(noise_rad >= 0 && noise_rad <= toRadians(360))) {
    throw std::invalid_argument("the noise must be from 0° to 360°");
  }
  if (!(options.outlier_share >= 0 && options.outlier_share <= 1)) {
    throw std::invalid_argument("the outlier share must be from 0 to 1");
  }
  if (options.links == 0) throw std::invalid_argument("the number of links must be at least 1");

  Random seeds(options.seed);
  Random shape_random(seeds.bits());
  Random noise_random(seeds.bits());
  detail::Shape shape = make_shape(cameras, options.links.value_or(info.default_links), shape_random);

  if (options.wound_turns != 0) {
    for (Vector3& position : shape.positions) position = bulged(position, 0.175);
  }

  Scene scene;
  scene.title = std::string(info.title) + " (synthetic, " + std::to_string(cameras) + " cameras)";
  scene.translations.reserve(shape.edges.size());
  for (Edge& edge : shape.edges) {
    throwIfStopped(stop);
    const Rotation i_from_world = shape.world_from_camera[edge.i].inverse();
    edge.i_from_j = i_from_world * shape.world_from_camera[edge.j] * noise_random.noise(noise_rad);
    scene.translations.push_back(i_from_world * (shape.positions[edge.j] - shape.positions[edge.i]));
  }
  replaceByOutliers(shape.edges, options.outlier_share, Random(seeds.bits()));
  scene.graph = CameraGraph(cameras, std::move(shape.edges));
  scene.reference_rotations.assign(shape.world_from_camera.begin(), shape.world_from_camera.end());
  scene.positions.assign(shape.positions.begin(), shape.positions.end());
  if (options.wound_turns != 0) {
    const Rotations wound = woundRotations(scene, options.wound_turns);
    scene.file_rotations.assign(wound.begin(), wound.end());
  }
  return scene;
}

Rotations woundRotations(const Scene& scene, int turns) {
  const std::size_t cameras = scene.graph.cameraCount();
  Rotations wound;
  for (const std::optional<Rotation>& reference : scene.reference_rotations) {
    if (!reference) break;
    const double angle_rad = 2 * std::numbers::pi * turns * wound.size() / cameras;
    wound.push_back(Rotation::fromAxisAngle({0, 0, angle_rad}) * *reference);
  }
  if (wound.size() != cameras) throw std::invalid_argument("winding needs every camera's reference rotation");
  return wound;
}

}  // namespace rotascope
