// The paper's Algorithm 1, stopped on the gap.
// See docs/theory.md, "The solvers".
#include <unistd.h>

#include <algorithm>
#include <string>

#include "rotascope/duality/proofs.h"
#include "rotascope/solvers/detail/polish.h"
#include "rotascope/solvers/gram_matrix.h"

namespace rotascope::detail {
namespace {

void refuseIfTooLarge(const Workspace& workspace) {
  const double half_of_memory =
      0.5 * static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const double allowed_bytes = std::min(workspace.limits().max_bytes, half_of_memory);
  const double bytes = std::pow(3.0 * workspace.cameraCount(), 2) * sizeof(double);
  if (bytes <= allowed_bytes) return;
  const auto megabytes = [](double count) { return std::to_string(std::llround(count / 1e6)) + " MB"; };
  throw SolverRefusal("bcd keeps the whole matrix Y, which for " + std::to_string(workspace.cameraCount()) +
                      " cameras takes " + megabytes(bytes) + "; the limit is " + megabytes(allowed_bytes) +
                      ". Use the auto solver, which is sparse and solves the same relaxation.");
}

void reportGram(Run& run, const GramMatrix& y, Phase phase, double objective) {
  run.report(
      {.phase = phase,
       .rank = y.entries().count(),
       .objective = objective,
       .rotations =
           [&] { return phase == Phase::Start ? run.rotations : roundToRotations(y.leadingFrames(3)); },
       .dual = [&] { return std::make_unique<DualMatrix>(y.dual()); },
       .gram_eigenvalues = [&](int count) { return PrincipalFrames(y.leadingFrames(count)).eigenvalues; }});
}

PrincipalFrames wholeRange(const GramMatrix& y) {
  for (int count = 7;; count = 2 * count + 1) {
    PrincipalFrames principal(y.leadingFrames(count));
    if (principal.rank() < principal.columns.count() || count >= y.entries().count()) return principal;
  }
}

/// A small change in a sweep does not mean convergence, so the test is on the gap: between the rounded
/// rotations and their bound, or, where the relaxation is not tight, between Y and its own.
bool gapIsClosed(Run& run, const GramMatrix& y, double objective, double last_change) {
  const RotationPoint rounded(run.workspace.graph(), roundToRotations(y.leadingFrames(3)));
  if (rounded.cost < run.verdict.cost()) run.keep(rounded);
  const double tolerance = toleranceFor(objective, run.workspace);
  if (rounded.cost <= objective + tolerance) {
    return gaussNewtonSaving(run.workspace, rounded) <= tolerance / 10 &&
           tryProofs(run.workspace, rounded.rotations, rounded, run.verdict);
  }
  if (last_change > tolerance) return false;
  DualMatrix dual = y.dual();
  if (!dual.factorShifted(dual.tolerableShift())) return false;
  run.verdict.addProvenBound(dual.provenBound(), Proof::Cholesky);
  const PrincipalFrames solution = wholeRange(y);
  searchRoundings(run, solution, objective);
  concludeRelaxation(run, solution, objective);
  return true;
}

void solveByBlocks(Run& run) {
  constexpr int kMaxSweeps = 200'000;
  refuseIfTooLarge(run.workspace);
  GramMatrix y(run.workspace);
  if (run.start != Start::Default) y.blendWith(run.rotations);
  double objective = y.objective();
  reportGram(run, y, Phase::Start, objective);
  run.check_data_now();
  int next_check = 1;
  for (int sweeps = 1; sweeps <= kMaxSweeps; ++sweeps) {
    for (CameraIndex k = 0; k < run.workspace.cameraCount(); ++k) {
      if (k % 16 == 0) run.workspace.interrupt().check();
      y.updateBlock(k);
    }
    const double change = objective - y.objective();
    objective -= change;
    reportGram(run, y, Phase::Relaxation, objective);
    if (sweeps < next_check) continue;
    next_check = sweeps + 2 + sweeps / 6;
    if (run.workspace.canFactor(3) && gapIsClosed(run, y, objective, change)) return;
  }
  run.out_of_iterations = true;
  certifyOrFindDoubt(run.workspace, run.rotations, run.verdict);
}

}  // namespace

Solver bcdSolver() {
  return {{"bcd", "Block coordinate descent",
           "The paper's Algorithm 1 on the full matrix Y. Global, but slow beyond a few hundred cameras."},
          solveByBlocks};
}

}  // namespace rotascope::detail
