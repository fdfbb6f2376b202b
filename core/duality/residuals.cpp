#include "rotascope/duality/residuals.h"

namespace rotascope {

std::vector<double> residualAnglesRad(const CameraGraph& graph, std::span<const Rotation> world_from_camera) {
  std::vector<double> angles_rad;
  angles_rad.reserve(graph.edgeCount());
  for (const Edge& edge : graph.edges())
    angles_rad.push_back(residualRotation(edge, world_from_camera).angleRad());
  return angles_rad;
}

double chordalCost(const CameraGraph& graph, std::span<const Rotation> world_from_camera) {
  double sum = 0;
  for (const Edge& edge : graph.edges()) {
    // ‖E − I‖²_F = 8 sin²(α/2), which keeps its digits where 6 − 2 tr E would cancel.
    const Rotation e = residualRotation(edge, world_from_camera);
    sum += edge.weight * (e.x * e.x + e.y * e.y + e.z * e.z);
  }
  return 8 * sum;
}

}  // namespace rotascope
