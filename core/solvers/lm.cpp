// Levenberg–Marquardt on the rotations, the paper's local baseline.
// See docs/theory.md, "The solvers".
#include <algorithm>

#include "rotascope/duality/proofs.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/geometry/matrix3.h"
#include "rotascope/solvers/detail/run.h"

namespace rotascope::detail {
namespace {

/// The normal equations of the residuals R_i R̃_ij − R_j, for the moves R_i ← exp(ω_i) R_i.
class NormalEquations {
 public:
  explicit NormalEquations(Workspace& workspace) : workspace_(workspace), system_(workspace) {}

  /// Block (i, j) of 2 JᵀJ is −2w (tr E · I − Eᵀ), and the diagonal is four times the degree.
  void linearizeAt(const Rotations& rotations) {
    std::ranges::transform(
        workspace_.graph().edges(), system_.matrix().couplings.begin(), [&](const Edge& edge) {
          const Eigen::Matrix3d e = toEigen(residualRotation(edge, rotations));
          return toMatrix3(-2 * edge.weight * (e.trace() * Eigen::Matrix3d::Identity() - e.transpose()));
        });
  }

  struct Solved {
    Vectors step;
    double promised_saving = 0;
  };

  /// With Marquardt's damping: the diagonal is scaled by 1 + damping.
  Solved solve(const Vectors& gradient, double damping) {
    BlockMatrix<3>& matrix = system_.matrix();
    std::ranges::transform(workspace_.graph().degrees(), matrix.diagonal.begin(),
                           [&](double degree) { return scaledIdentity(4 * degree * (1 + damping)); });
    Vectors right_side(3 * gradient.rows(), 1);
    for (std::size_t camera = 0; camera < gradient.rows(); ++camera) {
      for (int axis = 0; axis < 3; ++axis) right_side[3 * camera + axis][0] = -gradient[camera][axis];
    }
    const Vectors stacked = system_.solveDefinite(right_side, 100);
    Solved solved{Vectors(gradient.rows(), 3), right_side.dot(stacked) / 2};
    const std::span<const double> degrees = workspace_.graph().degrees();
    for (std::size_t camera = 0; camera < gradient.rows(); ++camera) {
      Eigen::Map<Eigen::Vector3d> turn(solved.step[camera]);
      turn << stacked[3 * camera][0], stacked[3 * camera + 1][0], stacked[3 * camera + 2][0];
      solved.promised_saving += 2 * damping * degrees[camera] * turn.squaredNorm();
    }
    return solved;
  }

 private:
  Workspace& workspace_;
  DualMatrix system_;
};

void solveLevenbergMarquardt(Run& run) {
  constexpr int kMaxIterations = 2000;
  constexpr double kMinDamping = 1e-13;  // the gauge makes JᵀJ singular
  constexpr double kMaxDamping = 1e12;   // the step is then too short to change the cost
  const CameraGraph& graph = run.workspace.graph();
  RotationPoint point(graph, run.rotations);
  run.reportRotations(Phase::Start, point.rotations, point.cost);
  NormalEquations equations(run.workspace);
  bool moved = true;
  double damping = 1e-3;
  double growth = 2;
  int iteration = 0;
  for (; iteration < kMaxIterations; ++iteration) {
    if (gaussNewtonSaving(run.workspace, point) <=
        DescentGoal().share_of_tolerance * run.verdict.tolerance() + savingNoise(graph.totalWeight()))
      break;
    if (moved) equations.linearizeAt(point.rotations);
    const auto [step, promised_saving] = equations.solve(point.gradient, damping);
    RotationPoint trial(graph, turned(point.rotations, step));
    const double saving = point.cost - trial.cost + costNoise(point.cost, run.verdict.scale());
    moved = saving > 0;
    // Nielsen's update of the damping.
    if (moved) {
      damping =
          std::max(kMinDamping, damping * std::max(0.1, 1 - std::pow(2 * saving / promised_saving - 1, 3)));
      growth = 2;
      point = std::move(trial);
      run.advanceTo(point, Phase::Descent);
    } else {
      damping *= std::exchange(growth, 2 * growth);
      if (damping > kMaxDamping) break;
    }
  }
  run.out_of_iterations = iteration == kMaxIterations;
  certifyOrFindDoubt(run.workspace, run.rotations, run.verdict);
}

}  // namespace

Solver lmSolver() {
  return {{"lm", "Levenberg–Marquardt", "The paper's local baseline. It may end in a local minimum."},
          solveLevenbergMarquardt};
}

}  // namespace rotascope::detail
