// Residual angles and the cost, from the definitions in edge_terms.h.
// See docs/theory.md, "The problem".
#include "rotascope/duality/residuals.h"

#include <algorithm>

#include "rotascope/duality/edge_terms.h"
#include "rotascope/graph/checks.h"

namespace rotascope {

std::vector<double> residualAnglesRad(const CameraGraph& graph, std::span<const Rotation> world_from_camera) {
  detail::requireOnePerCamera(graph, world_from_camera.size());
  std::vector<double> angles_rad;
  angles_rad.reserve(graph.edgeCount());
  for (const Edge& edge : graph.edges())
    angles_rad.push_back(residualRotation(edge, world_from_camera).angleRad());
  return angles_rad;
}

std::vector<double> worstResidualsRad(const CameraGraph& graph, std::span<const double> residuals_rad) {
  if (residuals_rad.size() != graph.edgeCount())
    throw std::invalid_argument("there must be one residual for each edge");
  std::vector<double> worst_rad(graph.cameraCount());
  for (std::size_t e = 0; const Edge& edge : graph.edges()) {
    for (const CameraIndex end : {edge.i, edge.j})
      worst_rad[end] = std::max(worst_rad[end], residuals_rad[e]);
    ++e;
  }
  return worst_rad;
}

double chordalCost(const CameraGraph& graph, std::span<const Rotation> world_from_camera) {
  detail::requireOnePerCamera(graph, world_from_camera.size());
  double sum = 0;
  for (const Edge& edge : graph.edges()) sum += detail::edgeCost(edge, world_from_camera);
  return sum;
}

}  // namespace rotascope
