#include "rotascope/scene/scene.h"

#include <stdexcept>

namespace rotascope {

CameraGraph weightedGraph(const Scene& scene, Weights weights) {
  if (weights == Weights::Unit) return scene.graph;
  if (!scene.file_weights_fault.empty()) throw std::runtime_error(scene.file_weights_fault);
  if (scene.file_weights.empty())
    throw std::runtime_error(scene.title + ": the file holds no weights; use unit weights");
  return scene.graph.withWeights(scene.file_weights);
}

}  // namespace rotascope
