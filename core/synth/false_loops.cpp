#include "rotascope/synth/false_loops.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/facts.h"
#include "rotascope/scene/lists.h"

namespace rotascope {
namespace {

/// Its ids run in the direction in which those of `model` do.
Edge drawFalseLoop(const Scene& scene, const Edge& model, const FalseLoopOptions& options, Random& random) {
  const CameraGraph& graph = scene.graph;
  Edge edge;
  do {
    edge.i = random.below(graph.cameraCount());
    edge.j = random.below(graph.cameraCount());
  } while (edge.i == edge.j || joinsConsecutiveIds(graph, edge));
  const std::span<const CameraId> ids = graph.ids();
  if ((ids[edge.i] < ids[edge.j]) != (ids[model.i] < ids[model.j])) std::swap(edge.i, edge.j);

  const std::span<const Rotation> truth = options.world_from_camera;
  do {
    edge.i_from_j = scene.planar
                        ? Rotation::fromAxisAngle({0, 0, random.uniform(-std::numbers::pi, std::numbers::pi)})
                        : random.rotation();
  } while (options.least_error_rad > 0 &&
           angleBetweenRad(truth[edge.i] * edge.i_from_j, truth[edge.j]) < options.least_error_rad);
  return edge;
}

}  // namespace

SyntheticScene addFalseLoops(Scene scene, const FalseLoopOptions& options) {
  // Nearer to 180°, drawing until a rotation is wrong enough would take ever longer.
  if (!(options.least_error_rad >= 0 && options.least_error_rad <= toRadians(179))) {
    throw std::invalid_argument("the least error must be from 0° to 179°");
  }
  if (options.least_error_rad > 0 && options.world_from_camera.size() != scene.graph.cameraCount()) {
    throw std::invalid_argument("a least error needs one true rotation for each camera");
  }
  const std::vector<EdgeIndex> loops = loopClosureEdges(scene.graph);
  if (loops.empty()) throw std::invalid_argument("the graph has no loop closure to imitate");

  Random random(options.seed);
  std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
  std::vector<EdgeIndex> false_edges;
  while (false_edges.size() < options.count) {
    const EdgeIndex model = loops[random.below(loops.size())];
    false_edges.push_back(edges.size());
    edges.push_back(drawFalseLoop(scene, edges[model], options, random));
    appendEdgeLike(scene, model);
  }
  scene.title += " (with synthetic false loop closures)";
  scene.graph = CameraGraph({scene.graph.ids().begin(), scene.graph.ids().end()}, std::move(edges));
  return {std::move(scene), std::move(false_edges)};
}

}  // namespace rotascope
