// Stores a solver's best rotations and reports its steps.
// See docs/theory.md, "The solvers".
#include "rotascope/solvers/detail/run.h"

namespace rotascope::detail {

void Run::keep(const RotationPoint& point) {
  rotations = point.rotations;
  verdict.setCost(point.cost);
}

void Run::reportRotations(Phase phase, const Rotations& at, double cost) {
  report({.phase = phase,
          .objective = cost,
          .rotations = [&] { return at; },
          .dual = [&] { return DualMatrix(workspace, framesOf(at)); },
          .gram_eigenvalues = [&](int) { return std::vector<double>(3, static_cast<double>(at.size())); }});
}

void Run::advanceTo(const RotationPoint& point, Phase phase) {
  keep(point);
  reportRotations(phase, point.rotations, point.cost);
}

}  // namespace rotascope::detail
