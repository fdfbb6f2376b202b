// The weights of the problem that a robust solve certifies: docs/consistency.md, "The final weights".

#include "rotascope/solvers/detail/robust.h"

#include "rotascope/consistency/reweighting.h"

namespace rotascope::detail {
namespace {

/// `angle_of` gives the angle that the loss is taken of, from an edge's input weight and its residual.
template <typename AngleOf>
void reweightWith(Run& run, const GemanMcClure& loss, const EdgeMask& trusted, const AngleOf& angle_of) {
  // Far below the error that the noise leaves, of which the scale is a measure.
  constexpr double kToleranceOverScale = 3e-3;
  const CameraGraph input = run.workspace.graph();
  const auto rule = [&, edges = input.edges()](EdgeIndex e, double residual_rad) {
    return edges[e].weight * (trusted[e] ? 1 : loss.shareAt(angle_of(edges[e].weight, residual_rad)));
  };
  Rotations rotations = run.rotations;
  const auto on_round = [&](const RotationPoint& point) {
    run.verdict = Verdict(run.workspace, point.cost);
    run.advanceTo(point, Phase::Reweighting);
  };
  if (!reweightUntilSteady(run.workspace, rule, kToleranceOverScale * loss.scale_rad, rotations, on_round)) {
    run.out_of_iterations = true;
  }
}

}  // namespace

void reweightAtFixedScale(Run& run, double scale_rad, const EdgeMask& trusted) {
  reweightWith(run, {scale_rad}, trusted,
               [](double /*weight*/, double residual_rad) { return residual_rad; });
}

void reweightHeavyTails(Run& run, const Cleaning& cleaning, const EdgeMask& trusted) {
  if (!cleaning.scale_rad) return;
  reweightWith(run, {*cleaning.scale_rad}, trusted, [&](double weight, double residual_rad) {
    return std::sqrt(weight / cleaning.median_weight) * residual_rad;
  });
}

}  // namespace rotascope::detail
