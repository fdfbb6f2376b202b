#include "rotascope/synth/generators.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "rotascope/support/cancellation.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/names.h"
#include "rotascope/synth/bulge.h"
#include "rotascope/synth/detail/outliers.h"
#include "rotascope/synth/detail/shapes.h"
#include "rotascope/synth/synthetic_scene.h"

namespace rotascope {
namespace {

struct Generator {
  GeneratorInfo info;
  detail::Shape (*shape)(std::size_t cameras, std::size_t links, Random& random);
  void (*make_outliers)(detail::Measurements& measured, double share,
                        Random& random) = detail::randomiseEdges;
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
    Generator{
        {"trajectory", "Robot with loops",
         "A robot in a grid of streets, with odometry and loop closures. Outliers are false loop closures.",
         2, 500, toRadians(0.3), "Loop closures for each revisit", 1},
        detail::trajectoryShape,
        detail::falsifyLoopClosures},
    Generator{{"facade", "Repeated façade",
               "Photographs of a building with four equal sides. Outliers take one side for another.", 8, 80,
               toRadians(0.5), "Neighbours on each side", 10},
              detail::facadeShape,
              detail::confuseFacades},
};

const Generator& findGenerator(std::string_view kind) {
  for (const Generator& generator : kGenerators) {
    if (generator.info.name == kind) return generator;
  }
  throw std::invalid_argument("there is no scene kind \"" + std::string(kind) + "\"; the kinds are " +
                              namesText(generators()));
}

void checkMeasurementOptions(const MeasurementOptions& options) {
  if (!(options.noise_rad >= 0 && options.noise_rad <= toRadians(360))) {
    throw std::invalid_argument("the noise must be from 0° to 360°");
  }
  if (!(options.outlier_share >= 0 && options.outlier_share <= 1)) {
    throw std::invalid_argument("the outlier share must be from 0 to 1");
  }
}

/// One stream for each purpose, so that a change to one leaves the others as they are.
struct RandomStreams {
  explicit RandomStreams(Random seeds) : shape(seeds.bits()), noise(seeds.bits()), outliers(seeds.bits()) {}

  Random shape;
  Random noise;
  Random outliers;
};

detail::Measurements measure(detail::Shape shape, double noise_rad, Random& random,
                             const std::stop_token& stop) {
  std::vector<Vector3> translations;
  translations.reserve(shape.edges.size());
  for (Edge& edge : shape.edges) {
    throwIfStopped(stop);
    const Rotation i_from_world = shape.world_from_camera[edge.i].inverse();
    edge.i_from_j = i_from_world * shape.world_from_camera[edge.j] * random.noise(noise_rad);
    translations.push_back(i_from_world * (shape.positions[edge.j] - shape.positions[edge.i]));
  }
  return {std::move(shape), std::move(translations), noise_rad};
}

SyntheticScene assemble(std::string title, std::vector<CameraId> ids, detail::Measurements measured) {
  detail::Shape& shape = measured.shape;
  std::ranges::sort(measured.false_edges);
  return {{.title = std::move(title),
           .graph = CameraGraph(std::move(ids), std::move(shape.edges)),
           .facing = shape.facing,
           .reference_rotations = {shape.world_from_camera.begin(), shape.world_from_camera.end()},
           .positions = {shape.positions.begin(), shape.positions.end()},
           .translations = std::move(measured.translations),
           .file_weights = std::move(shape.file_weights),
           .points = std::move(shape.points)},
          std::move(measured.false_edges)};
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
  return synthesizeWithFalseEdges(options, stop).scene;
}

SyntheticScene synthesizeWithFalseEdges(const SynthOptions& options, const std::stop_token& stop) {
  const auto& [info, make_shape, make_outliers] = findGenerator(options.kind);
  const std::size_t cameras = options.cameras.value_or(info.default_cameras);
  const double noise_rad = options.noise_rad.value_or(info.default_noise_rad);
  if (cameras < info.min_cameras || cameras > kMaxSynthCameras) {
    throw std::invalid_argument(options.kind + " takes from " + std::to_string(info.min_cameras) + " to " +
                                std::to_string(kMaxSynthCameras) + " cameras");
  }
  checkMeasurementOptions({noise_rad, options.outlier_share});
  if (options.links == 0) throw std::invalid_argument("the number of links must be at least 1");

  RandomStreams random{Random(options.seed)};
  detail::Shape shape = make_shape(cameras, options.links.value_or(info.default_links), random.shape);

  if (options.wound_turns != 0) {
    for (Vector3& position : shape.positions) position = bulged(position, 0.175);
  }

  detail::Measurements measured = measure(std::move(shape), noise_rad, random.noise, stop);
  if (options.outlier_share > 0) make_outliers(measured, options.outlier_share, random.outliers);
  SyntheticScene made =
      assemble(std::string(info.title) + " (synthetic, " + std::to_string(cameras) + " cameras)",
               countFromZero<CameraId>(cameras), std::move(measured));
  if (options.wound_turns != 0) {
    const Rotations wound = woundRotations(made.scene, options.wound_turns);
    made.scene.file_rotations.assign(wound.begin(), wound.end());
  }
  return made;
}

SyntheticScene synthesizeOnGraph(const Scene& source, const MeasurementOptions& options,
                                 const std::stop_token& stop) {
  checkMeasurementOptions(options);
  const CameraGraph& graph = source.graph;
  RandomStreams random{Random(options.seed)};
  detail::Shape shape = detail::shapeWithRoomFor(graph.edgeCount());
  detail::addRandomCameras(shape, graph.cameraCount(), random.shape);
  for (const Edge& edge : graph.edges()) detail::tie(shape, edge.i, edge.j);

  detail::Measurements measured = measure(std::move(shape), options.noise_rad, random.noise, stop);
  detail::randomiseEdges(measured, options.outlier_share, random.outliers);
  SyntheticScene made = assemble(source.title + " (synthetic measurements)",
                                 {graph.ids().begin(), graph.ids().end()}, std::move(measured));
  made.scene.camera_names = source.camera_names;
  return made;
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
