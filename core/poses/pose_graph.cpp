#include "rotascope/poses/pose_graph.h"

#include <algorithm>
#include <stdexcept>

namespace rotascope {

void checkPoseGraph(const PoseGraph& poses) {
  const std::size_t count = poses.graph.edgeCount();
  if (poses.edges.size() != count || poses.position_only_edges > count ||
      (!poses.file_rotations.empty() && poses.file_rotations.size() != count))
    throw std::invalid_argument("a list of the pose graph does not fit its edges");
  for (const PoseEdge& edge : poses.edges) {
    if (edge.information >= poses.information_table.size())
      throw std::invalid_argument("an edge names an information matrix that is not there");
    if (!(edge.translation_weight >= 0 &&
          edge.translation_weight * (1 + dot(edge.translation, edge.translation)) <= CameraGraph::kMaxWeight))
      throw std::invalid_argument("a translation or its weight is out of range");
  }
  for (const Information& information : poses.information_table) {
    if (!std::ranges::all_of(information, [](double entry) { return std::isfinite(entry); }))
      throw std::invalid_argument("an information matrix holds NaN or infinity");
  }
  if (poses.planar && !liesInPlane(poses))
    throw std::invalid_argument("a measurement of a planar graph leaves its plane");
}

bool liesInPlane(const PoseGraph& poses) {
  return std::ranges::all_of(poses.graph.edges(),
                             [](const Edge& edge) { return edge.i_from_j.x == 0 && edge.i_from_j.y == 0; }) &&
         std::ranges::all_of(poses.edges, [](const PoseEdge& edge) { return edge.translation.z == 0; });
}

CameraGraph rotationGraphOf(const PoseGraph& poses) {
  const CameraGraph& graph = poses.graph;
  if (poses.position_only_edges == 0) return graph;
  const std::span<const Edge> edges = graph.edges().first(graph.edgeCount() - poses.position_only_edges);
  return {std::vector(graph.ids().begin(), graph.ids().end()), std::vector(edges.begin(), edges.end())};
}

std::vector<double> edgeCosts(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                              std::span<const Vector3> positions) {
  std::vector<double> costs;
  costs.reserve(poses.edges.size());
  for (const Edge& edge : poses.graph.edges()) {
    const PoseEdge& step = poses.edges[costs.size()];
    const Rotation turn = world_from_camera[edge.i] * edge.i_from_j * world_from_camera[edge.j].inverse();
    const Vector3 miss = positions[edge.j] - positions[edge.i] - world_from_camera[edge.i] * step.translation;
    costs.push_back(8 * edge.weight * (turn.x * turn.x + turn.y * turn.y + turn.z * turn.z) +
                    step.translation_weight * dot(miss, miss));
  }
  return costs;
}

}  // namespace rotascope
