#include "rotascope/laplacian/positions.h"

#include <deque>
#include <stdexcept>

#include "rotascope/graph/components.h"
#include "rotascope/laplacian/workspace.h"
#include "rotascope/linalg/conjugate_gradient.h"

namespace rotascope {

struct PositionSolver::Parts {
  struct System {
    detail::LinearMap laplacian;
    detail::LinearMap preconditioner;
  };

  CameraGraph graph;
  detail::Interrupt interrupt;
  std::vector<Component> components;
  std::deque<detail::Workspace> workspaces;
  std::vector<System> systems;
};

PositionSolver::PositionSolver(const CameraGraph& graph, const std::stop_token& stop) {
  auto parts = std::make_shared<Parts>();
  parts->graph = graph;
  parts->interrupt = detail::Interrupt(stop);
  parts->components = splitComponents(graph);
  for (const Component& component : parts->components) {
    detail::Workspace& workspace =
        parts->workspaces.emplace_back(component.graph, FactorLimits{}, parts->interrupt);
    if (workspace.prefersFactoring(1)) workspace.strengthenPreconditioner();
    parts->systems.push_back(
        {[&matrix = workspace.laplacian()](const detail::Vectors& v) { return matrix * v; },
         workspace.laplacianPreconditioner()});
  }
  parts_ = std::move(parts);
}

std::vector<Vector3> PositionSolver::solve(std::span<const Vector3> edge_offsets,
                                           const std::stop_token& stop) const {
  if (edge_offsets.size() != parts_->graph.edgeCount()) {
    throw std::invalid_argument("there must be one offset for each edge");
  }
  const detail::Interrupt interrupt(stop);
  std::vector<Vector3> positions(parts_->graph.cameraCount());
  for (std::size_t c = 0; c < parts_->components.size(); ++c) {
    const Component& component = parts_->components[c];
    const std::span<const Edge> edges = component.graph.edges();
    detail::Vectors pulls(component.cameras.size(), 3);
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const Vector3 pull = edges[e].weight * edge_offsets[component.edges[e]];
      const std::array<double, 3> along{pull.x, pull.y, pull.z};
      for (int axis = 0; axis < 3; ++axis) {
        pulls[edges[e].j][axis] += along[axis];
        pulls[edges[e].i][axis] -= along[axis];
      }
    }
    detail::center(pulls);
    const Parts::System& system = parts_->systems[c];
    detail::Vectors solution =
        detail::conjugateGradient(system.laplacian, system.preconditioner, std::move(pulls), 1000, interrupt);
    detail::center(solution);
    for (std::size_t k = 0; k < component.cameras.size(); ++k) {
      positions[component.cameras[k]] = {solution[k][0], solution[k][1], solution[k][2]};
    }
  }
  return positions;
}

}  // namespace rotascope
