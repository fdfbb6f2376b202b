#include "rotascope/scene/scene.h"

#include <stdexcept>

namespace rotascope {

std::string_view nameOf(Weights weights) {
  return weights == Weights::Unit ? "unit" : weights == Weights::File ? "file" : "precision";
}

CameraGraph weightedGraph(const Scene& scene, Weights weights) {
  if (weights == Weights::Unit) return scene.graph;
  if (weights == Weights::Precision) {
    if (!scene.precision_weights.empty()) return scene.graph.withWeights(scene.precision_weights);
    throw std::runtime_error(scene.title +
                             ": precision weights need the matches of every pair, as a COLMAP database or "
                             "Olsson's data.mat holds them; use other weights");
  }
  if (!scene.file_weights_fault.empty()) throw std::runtime_error(scene.file_weights_fault);
  if (scene.file_weights.empty())
    throw std::runtime_error(scene.title + ": the file holds no weights; use unit weights");
  return scene.graph.withWeights(scene.file_weights);
}

}  // namespace rotascope
