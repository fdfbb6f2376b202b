#include "rotascope/solvers/detail/rounding.h"

#include <algorithm>

namespace rotascope::detail {

PrincipalFrames::PrincipalFrames(const Frames& frames) {
  Vectors negated_gram = innerProducts(frames, frames);
  negated_gram.scale(-1);
  const Eigenpairs pairs = denseEigenpairs(negated_gram);
  columns = combination(frames, pairs.vectors);
  for (const double value : pairs.values) eigenvalues.push_back(std::max(-value, 0.0));
}

int PrincipalFrames::rank() const {
  return static_cast<int>(std::ranges::count_if(eigenvalues, [](double value) { return value > 1e-2; }));
}

Rotations roundToRotations(const Frames& frames) {
  Rotations rotations(frames.rows() / 3);
  const auto row = [&](std::size_t r) { return Vector3{frames[r][0], frames[r][1], frames[r][2]}; };
  double handedness = 0;
  for (std::size_t r = 0; r < frames.rows(); r += 3) handedness += dot(row(r), cross(row(r + 1), row(r + 2)));
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    Matrix3 block;
    for (int k = 0; k < 9; ++k) block[k] = std::copysign(1.0, handedness) * frames[3 * camera + k % 3][k / 3];
    rotations[camera] = Rotation::nearestTo(block);
  }
  return rotations;
}

void polishAndOffer(Run& run, Rotations rounded) {
  RotationPoint point(run.workspace.graph(), std::move(rounded));
  // Most roundings lead back to a minimum that is known, which a rough descent is enough to see.
  descend(run.workspace, point, {.share_of_tolerance = 1e-2, .max_steps = 300});
  if (point.slope.cost > run.verdict.cost() - run.verdict.tolerance() / 10) return;
  run.keep(point);
  descend(run.workspace, point, {});
  run.advanceTo(point, Phase::Polish);
  tryProofs(run.workspace, point.rotations, point.slope, run.verdict);
}

void concludeRelaxation(Run& run, const PrincipalFrames& solution, double value) {
  // Random projections to three dimensions round to other basins than the principal one does.
  const int attempts = run.workspace.graph().edgeCount() < 5000 ? 40 : 8;
  if (!run.verdict.certified()) polishAndOffer(run, roundToRotations(solution.columns));
  for (int attempt = 0; attempt < attempts && !run.verdict.certified(); ++attempt) {
    Vectors projection(solution.columns.count(), 3);
    for (std::size_t r = 0; r < projection.rows(); ++r) {
      std::generate_n(projection[r], 3, [&] { return run.random.normal(); });
    }
    if (attempt % 2 == 0) projection = orthonormalized(projection);
    polishAndOffer(run, roundToRotations(combination(solution.columns, projection)));
  }
  const double tolerance = run.verdict.tolerance();
  const double gap = run.verdict.cost() - value;
  if (gap <= tolerance / 2) {
    run.verdict.setDoubt(Doubt::Rounding);
  } else if (value - run.verdict.lowerBound() <= std::max(tolerance, kRelaxationSlack * gap)) {
    run.verdict.setDualityGap(solution.rank());
  } else {
    run.verdict.setDoubt(Doubt::NegativeEigenvalue);
  }
}

}  // namespace rotascope::detail
