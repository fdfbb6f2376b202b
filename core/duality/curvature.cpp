// For the moves R_i ← exp(ω_i) R_i, an edge with residual E adds B = 2w (tr E · I − Eᵀ) to the Hessian: its
// symmetric part at (i, i) and (j, j), and −B at (i, j).
// See docs/theory.md, "Stationary points".
#include "rotascope/duality/curvature.h"

#include "rotascope/duality/cost_and_gradient.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/graph/components.h"
#include "rotascope/laplacian/workspace.h"

namespace rotascope {
namespace {

Curvature curvatureOfComponent(detail::Workspace& workspace, const Rotations& rotations) {
  if (!workspace.canFactor(3)) return Curvature::Unknown;
  detail::BlockMatrix<3> hessian(workspace.pattern());
  const auto add_to_diagonal = [&](CameraIndex camera, const Eigen::Matrix3d& block) {
    hessian.diagonal[camera] = toMatrix3(toEigen(hessian.diagonal[camera]) + block);
  };
  for (std::size_t e = 0; const Edge& edge : workspace.graph().edges()) {
    const Eigen::Matrix3d residual = toEigen(residualRotation(edge, rotations));
    const Eigen::Matrix3d block =
        2 * edge.weight * (residual.trace() * Eigen::Matrix3d::Identity() - residual.transpose());
    hessian.couplings[e++] = toMatrix3(-block);
    for (const CameraIndex end : {edge.i, edge.j}) add_to_diagonal(end, (block + block.transpose()) / 2);
  }
  // A wound ring can turn its axis at no cost. Rounding, and what is left of the gradient, tilt such a flat
  // direction by less than this.
  const detail::Vectors gradient = detail::costAndGradientAt(workspace.graph(), rotations).gradient;
  const double margin = 1e-11 * workspace.maxDegree() + std::sqrt(gradient.dot(gradient));
  return workspace.newFactor<3>().factor(hessian, margin, detail::NegativePivots::None, workspace.interrupt())
             ? Curvature::NotNegative
             : Curvature::Negative;
}

}  // namespace

Curvature curvatureAt(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                      const std::stop_token& stop) {
  const detail::Interrupt interrupt(stop);
  Curvature whole = Curvature::NotNegative;
  for (const Component& component : splitComponents(graph)) {
    detail::Workspace workspace(component.graph, {}, interrupt);
    const Curvature own = curvatureOfComponent(workspace, component.gather(world_from_camera));
    if (own == Curvature::Negative) return own;
    if (own == Curvature::Unknown) whole = own;
  }
  return whole;
}

}  // namespace rotascope
