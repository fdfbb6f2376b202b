// Chooses the stiff edges and writes their softer replacements.
// See docs/theory.md, "Rigs".
#include "rotascope/duality/stiff_edges.h"

#include <algorithm>
#include <cmath>

#include "rotascope/duality/residuals.h"
#include "rotascope/duality/tolerance.h"

namespace rotascope::detail {

std::optional<SoftenedGraph> softenStiffEdges(Workspace& workspace, std::span<const Rotation> rotations) {
  // Together the softened edges lengthen a path by at most this share of ρ, and so hardly narrow the margin.
  constexpr double kAddedResistanceShare = 0.01;
  // The same for their residuals, which add up to at most this along a path.
  constexpr double kAddedAngleRad = 0.1;
  const auto camera_count = static_cast<double>(workspace.cameraCount());
  const double least_weight = camera_count / (kAddedResistanceShare * workspace.resistanceBound());

  std::vector<Edge> edges(workspace.graph().edges().begin(), workspace.graph().edges().end());
  double error = 0;
  bool softened = false;
  for (Edge& edge : edges) {
    const Rotation residual = residualRotation(edge, rotations);
    const Vector3 torque = 2 * edge.weight * residual.w * Vector3{residual.x, residual.y, residual.z};
    const double weight = std::max(least_weight, norm(torque) * camera_count / kAddedAngleRad);
    // softeningError() needs both conditions. A half turn has no torque either.
    if (weight > edge.weight / 4 || residual.angleRad() > toRadians(45)) continue;
    const Vector3 sine_axis = (1 / weight) * torque;
    const Rotation larger =
        Rotation{1 + std::sqrt(1 - dot(sine_axis, sine_axis)), sine_axis.x, sine_axis.y, sine_axis.z}
            .normalized();
    error += softeningError(edge.weight);
    edge = {edge.i, edge.j, rotations[edge.i].inverse() * larger * rotations[edge.j], weight};
    softened = true;
  }
  if (!softened) return std::nullopt;
  return SoftenedGraph{CameraGraph(workspace.cameraCount(), std::move(edges)), error};
}

double boundFromSoftened(const CameraGraph& original, const SoftenedGraph& softened,
                         std::span<const Rotation> rotations, double softened_bound) {
  const double greatest_fall =
      costRange(softened.graph, costAndGradientAt(softened.graph, rotations)).most - softened_bound;
  return costRange(original, costAndGradientAt(original, rotations)).least - greatest_fall - softened.error;
}

}  // namespace rotascope::detail
