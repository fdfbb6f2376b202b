#include <algorithm>

#include "rotascope/duality/residuals.h"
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
    std::ranges::transform(workspace_.graph().edges(), system_.matrix().couplings.begin(),
                           [&](const Edge& edge) {
                             Matrix3 block = residualRotation(edge, rotations).inverse().matrix();
                             const double trace = block[0] + block[4] + block[8];
                             for (int k = 0; k < 9; ++k)
                               block[k] = 2 * edge.weight * (k % 4 == 0 ? block[k] - trace : block[k]);
                             return block;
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
    for (std::size_t row = 0; row < right_side.rows(); ++row)
      right_side[row][0] = -gradient[row / 3][row % 3];
    const Vectors stacked = system_.solveDefinite(right_side, 100);
    Solved solved{Vectors(gradient.rows(), 3), right_side.dot(stacked) / 2};
    const std::span<const double> degrees = workspace_.graph().degrees();
    for (std::size_t row = 0; row < stacked.rows(); ++row) {
      solved.step[row / 3][row % 3] = stacked[row][0];
      solved.promised_saving += 2 * damping * degrees[row / 3] * stacked[row][0] * stacked[row][0];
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
  const CameraGraph& graph = run.workspace.graph();
  RotationPoint point(graph, run.rotations);
  run.reportRotations(Phase::Start, point.rotations, point.cost);
  NormalEquations equations(run.workspace);
  bool moved = true;
  double damping = 1e-3;
  double growth = 2;
  int iteration = 0;
  for (; iteration < kMaxIterations; ++iteration) {
    if (gaussNewtonSaving(run.workspace, point) <= 1e-6 * run.verdict.tolerance()) break;
    if (moved) equations.linearizeAt(point.rotations);
    const auto [step, promised_saving] = equations.solve(point.gradient, damping);
    RotationPoint trial(graph, turned(point.rotations, step));
    const double saving = point.cost - trial.cost + costNoise(point.cost, graph);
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
      if (damping > 1e12) break;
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
