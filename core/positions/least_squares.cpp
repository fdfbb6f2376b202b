#include "rotascope/positions/least_squares.h"

#include <deque>
#include <stdexcept>

#include "rotascope/graph/components.h"
#include "rotascope/laplacian/workspace.h"
#include "rotascope/linalg/conjugate_gradient.h"

namespace rotascope {
namespace {

/// The right-hand side of the normal equations. `offset_of` takes an edge's index.
template <typename Offset>
detail::Vectors pullsOf(const CameraGraph& graph, const Offset& offset_of) {
  detail::Vectors pulls(graph.cameraCount(), 3);
  const auto add = [](double* row, const Vector3& pull) {
    row[0] += pull.x;
    row[1] += pull.y;
    row[2] += pull.z;
  };
  for (std::size_t e = 0; const Edge& edge : graph.edges()) {
    const Vector3 pull = edge.weight * offset_of(e++);
    add(pulls[edge.j], pull);
    add(pulls[edge.i], -pull);
  }
  return pulls;
}

}  // namespace

Positions detail::leastSquaresPositions(Workspace& connected, std::span<const Vector3> edge_offsets) {
  const Vectors solved = connected.solveLaplacianOnce(
      pullsOf(connected.graph(), [&](std::size_t e) { return edge_offsets[e]; }));
  Positions positions(solved.rows());
  for (std::size_t k = 0; k < positions.size(); ++k)
    positions[k] = {solved[k][0], solved[k][1], solved[k][2]};
  return positions;
}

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

Positions PositionSolver::solve(std::span<const Vector3> edge_offsets, const std::stop_token& stop) const {
  if (edge_offsets.size() != parts_->graph.edgeCount()) {
    throw std::invalid_argument("there must be one offset for each edge");
  }
  const detail::Interrupt interrupt(stop);
  Positions positions(parts_->graph.cameraCount());
  for (std::size_t c = 0; c < parts_->components.size(); ++c) {
    const Component& component = parts_->components[c];
    detail::Vectors pulls =
        pullsOf(component.graph, [&](std::size_t e) { return edge_offsets[component.edges[e]]; });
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
