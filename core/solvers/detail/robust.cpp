#include "rotascope/solvers/detail/robust.h"

#include <algorithm>

#include "rotascope/descent/starts.h"
#include "rotascope/duality/residuals.h"

namespace rotascope::detail {

void reweightOutliers(Run& run, const RobustOptions& options) {
  constexpr double kAnnealing = 1.4;
  constexpr int kMaxRounds = 100;
  constexpr DescentGoal kRough{.share_of_tolerance = 1, .max_steps = 50};
  Workspace& workspace = run.workspace;
  const CameraGraph input = workspace.graph();

  // Weights fitted to a local minimum would only confirm it, so a poor start gives way to the default one.
  RotationPoint point(input, run.rotations);
  run.reportRotations(Phase::Start, point.rotations, point.cost);
  descend(workspace, point, kRough);
  if (run.options.start != Start::Default) {
    RotationPoint other(input, sweepStart(workspace));
    descend(workspace, other, kRough);
    if (other.cost < point.cost) point = std::move(other);
  }
  run.advanceTo(point, Phase::Reweighting);

  std::vector<double> shares(input.edgeCount(), 1);
  std::vector<double> weights(input.edgeCount());
  double scale_rad = kAnnealing * std::ranges::max(residualAnglesRad(input, point.rotations));
  for (int round = 0; round < kMaxRounds; ++round) {
    scale_rad = std::max(scale_rad / kAnnealing, options.scale_rad);
    const std::vector<double> residuals_rad = residualAnglesRad(input, point.rotations);
    double largest_change = 0;
    for (std::size_t e = 0; e < shares.size(); ++e) {
      const double root_share = 1 / (1 + residuals_rad[e] * residuals_rad[e] / (scale_rad * scale_rad));
      largest_change = std::max(largest_change, std::abs(root_share * root_share - shares[e]));
      shares[e] = root_share * root_share;
      weights[e] = std::max(shares[e] * input.edges()[e].weight, CameraGraph::kMinWeight);
    }
    workspace.reweight(weights);
    point = RotationPoint(workspace.graph(), std::move(point.rotations));
    run.verdict = Verdict(workspace, point.cost);
    descend(workspace, point, kRough);
    run.advanceTo(point, Phase::Reweighting);
    if (scale_rad == options.scale_rad && largest_change < 1e-3) break;
  }
}

}  // namespace rotascope::detail
