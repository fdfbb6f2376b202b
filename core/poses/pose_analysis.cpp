// From the entries of the inverse Gauss–Newton matrix that lie on the graph.
// See docs/poses.md, "Misses and uncertainties".
#include "rotascope/poses/pose_analysis.h"

#include <Eigen/LU>
#include <numeric>

#include "rotascope/poses/chi2.h"
#include "rotascope/poses/gauss_newton.h"
#include "rotascope/poses/pose_dual.h"

namespace rotascope {
namespace detail {
namespace {

template <int B>
void analyse(PoseCost& cost, const Component& component, const Rotations& rotations,
             const Positions& positions, double total, PoseAnalysis& analysis) {
  using Block = Eigen::Map<const PoseBlock<B>>;
  constexpr int kMoves = B == 3 ? 2 : 3;
  PoseProblem& problem = cost.problem();
  Cholesky<B> factor = problem.workspace().newFactor<B>();
  factorGaussNewton(cost, rotations, positions, problem.anchorsWith(0), factor);
  const BlockMatrix<B> inverse =
      factor.selectedInverse(problem.workspace().pattern(), problem.workspace().interrupt());
  double redundancy = 0;
  for (EdgeIndex e = 0; e < component.edges.size(); ++e) {
    const Edge& edge = component.graph.edges()[e];
    const Vector3 lever = positions[edge.j] - positions[edge.i];
    const LinearEdge<B> linear(cost, e, rotations, lever);
    const PoseBlock<B> mixed = linear.carry * Block(inverse.couplings[e].data());
    const PoseBlock<B> fitted =
        (Block(inverse.diagonal[edge.j].data()) - mixed - mixed.transpose() +
         linear.carry * Block(inverse.diagonal[edge.i].data()) * linear.carry.transpose()) *
        linear.stiffness;
    const auto measured_axes =
        static_cast<double>((linear.stiffness.diagonal().array() > 2 * CameraGraph::kMinWeight).count());
    redundancy += measured_axes - fitted.trace();
    // Below this share of a miss in the residual, rounding errors would pass for one.
    constexpr double kLeastShare = 1e-5;
    const PoseBlock<B> shown = PoseBlock<B>::Identity() - fitted;
    if (!(shown.diagonal().template head<kMoves>().minCoeff() > kLeastShare && shown.determinant() > 0))
      continue;
    const Vector3 move = lever - rotations[edge.i] * problem.poses().edges[e].translation;
    const Vector3 turn = (rotations[edge.j] * (rotations[edge.i] * edge.i_from_j).inverse()).axisAngleRad();
    const std::array whole{move.x, move.y, move.z, turn.x, turn.y, turn.z};
    Eigen::Matrix<double, B, 1> residual;
    for (int k = 0; k < B; ++k) residual[k] = whole[axisOf<B>(k)];
    analysis.miss_lengths[component.edges[e]] =
        shown.partialPivLu().solve(residual).template head<kMoves>().norm();
  }
  // Many files hold placeholders for information, so its scale is taken from the residuals.
  for (CameraIndex camera = 0; redundancy > 0.5 && camera < positions.size(); ++camera) {
    const double variance = Block(inverse.diagonal[camera].data()).diagonal().template head<kMoves>().sum();
    if (problem.areJoined(0, camera))
      analysis.position_uncertainties[component.cameras[camera]] =
          camera == 0 ? 0 : std::sqrt(std::max(variance * total / redundancy, 0.0));
  }
}

}  // namespace
}  // namespace detail

PoseAnalysis analysePoses(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                          const SolvedPoses& solved, const std::stop_token& stop,
                          const FactorLimits& limits) {
  const detail::Interrupt interrupt(stop);
  PoseAnalysis analysis;
  analysis.miss_lengths.resize(poses.edges.size());
  analysis.position_uncertainties.resize(poses.graph.cameraCount());
  for (const Component& component : splitComponents(poses.graph)) {
    detail::PoseProblem problem(poses, component, limits, interrupt);
    if (!problem.workspace().prefersFactoring(poses.planar ? 3 : 6)) continue;
    Rotations rotations = component.gather(world_from_camera);
    Positions positions = component.gatherPositions(solved.positions);
    detail::turnFirstToIdentity(rotations, positions);
    std::optional<detail::Chi2Cost> chi2;
    detail::PoseCost& cost =
        solved.refinement ? static_cast<detail::PoseCost&>(chi2.emplace(problem)) : problem;
    const std::vector<double> terms = (chi2 ? edgeChi2s : edgeCosts)(problem.poses(), rotations, positions);
    (poses.planar ? detail::analyse<3> : detail::analyse<6>)(cost, component, rotations, positions,
                                                             std::accumulate(terms.begin(), terms.end(), 0.0),
                                                             analysis);
  }
  return analysis;
}

Spectrum poseSpectrum(const PoseGraph& poses, std::span<const Rotation> world_from_camera, int count,
                      const std::stop_token& stop) {
  const detail::Interrupt interrupt(stop);
  const Component largest = std::move(splitComponents(poses.graph).at(0));
  detail::PoseProblem problem(poses, largest, {}, interrupt);
  detail::PoseDual dual(problem);
  Rotations rotations = largest.gather(world_from_camera);
  detail::turnFirstToIdentity(rotations);
  const detail::Frames frames = detail::framesOf(rotations, dual.frameRows());
  dual.fitTo(frames);
  const detail::DualForm::LowEnd low = dual.lowEnd(std::max(count, 4), frames, false);
  Spectrum spectrum = low.summary(count);
  const std::vector<double>& values = low.modes.values;
  spectrum.critical_eigenvalue = values[0] < -dual.tolerableShift() ? values[0] : values[dual.frameRows()];
  return spectrum;
}

}  // namespace rotascope
