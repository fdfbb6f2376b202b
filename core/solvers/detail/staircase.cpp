#include "rotascope/solvers/detail/staircase.h"

#include <algorithm>
#include <limits>

#include "rotascope/solvers/detail/rounding.h"

namespace rotascope::detail {
namespace {

struct FramePoint {
  Frames frames;
  Slope slope;
};

/// The relaxation at a fixed rank. Its Hessian is the projection of 2 (Λ − R̃), so the factorisation that
/// proves the lower bound also preconditions the descent.
class FrameModel {
 public:
  FrameModel(DualMatrix& dual, bool factored) : dual_(dual), factored_(factored) {}

  /// Leaves the point's multipliers in the dual matrix.
  FramePoint at(Frames frames) const {
    if (!orthonormalizeRows(frames)) return {.slope = {.cost = std::numeric_limits<double>::infinity()}};
    Slope slope{relaxedCost(dual_.matrix(), frames), fitMultipliers(dual_.matrix(), frames)};
    slope.gradient.scale(2);
    return {std::move(frames), std::move(slope)};
  }

  Vectors precondition(const FramePoint& point, const Vectors& gradient) const {
    Vectors step = factored_ ? dual_.solveShifted(gradient) : dividedByDegree(dual_.matrix().graph, gradient);
    step.scale(0.5);
    makeTangent(point, step);
    return step;
  }

  static void makeTangent(const FramePoint& point, Vectors& step) { projectToTangent(point.frames, step); }

  static bool isLong(const Vectors& /*step*/) { return false; }

  FramePoint moved(const FramePoint& from, const Vectors& step) const {
    Frames frames = from.frames;
    frames.addScaled(1, step);
    return at(std::move(frames));
  }

 private:
  DualMatrix& dual_;
  bool factored_;
};

class Staircase {
 public:
  explicit Staircase(Run& run)
      : run_(run),
        workspace_(run.workspace),
        factoring_(workspace_.prefersFactoring(3)),
        dual_(workspace_),
        model_(dual_, factoring_),
        point_(model_.at(framesOf(run.rotations))) {}

  void climb() {
    const int max_rounds = factoring_ ? 200 : 12;
    bool settled = true;
    for (int round = 0; round < max_rounds; ++round) {
      fitMultipliers(dual_.matrix(), point_.frames);
      if (factoring_ && raiseBound()) return conclude();
      if (run_.verdict.certified()) return;
      if (settled) {
        const EigenSolution modes = lowestModes();
        if (!factoring_ && concludeFromEstimate(modes.values[0])) return;
        escapeAlong(modes);
      }
      settled = descendAtRank();
      polishAndOffer(run_, roundToRotations(PrincipalFrames(point_.frames).columns));
      if (run_.verdict.certified()) return;
    }
    run_.out_of_iterations = true;
    judge(workspace_, run_.rotations, run_.verdict);
  }

 private:
  double rowCount() const { return static_cast<double>(point_.frames.rows()); }

  /// Factors with a shift near the last one. Returns whether the tolerable shift was enough.
  bool raiseBound() {
    const double tolerable = dual_.tolerableShift();
    if (shift_ == 0) {
      shift_ = dual_.factorWithLeastShift();
    } else {
      shift_ = std::max(tolerable, std::min(shift_ / 4, 100 * last_saving_ / rowCount() + shift_ / 256));
      while (!dual_.factorShifted(shift_)) shift_ *= 4;
    }
    run_.verdict.addProvenBound(dual_.provenBound(), Proof::Cholesky);
    return shift_ <= tolerable;
  }

  void conclude() { concludeRelaxation(run_, PrincipalFrames(point_.frames), point_.slope.cost); }

  EigenSolution lowestModes() const {
    if (factoring_) return dual_.lowestModes(point_.frames.count() == 3 ? 1 : 3, 1e-2, {});
    return dual_.lowestModes(point_.frames.count() + 1, 1e-2, point_.frames);
  }

  /// Where factoring is dear it is tried once, and only when the estimate promises success.
  bool concludeFromEstimate(double min_eigenvalue) {
    shift_ = std::max(-min_eigenvalue, dual_.tolerableShift());
    if (min_eigenvalue < -dual_.tolerableShift()) return false;
    if (!workspace_.canFactor(3)) {
      const bool reached = run_.verdict.cost() - point_.slope.cost <= run_.verdict.tolerance();
      run_.verdict.setDoubt(reached ? Doubt::ProofTooLarge : Doubt::NegativeEigenvalue);
      run_.verdict.setEstimatedBound(point_.slope.cost + rowCount() * std::min(min_eigenvalue, 0.0));
    } else if (dual_.factorShifted(dual_.tolerableShift())) {
      run_.verdict.addProvenBound(dual_.provenBound(), Proof::Cholesky);
      conclude();
    } else {
      judge(workspace_, run_.rotations, run_.verdict);
    }
    return true;
  }

  /// Appends the negative modes as new columns, at the length that lowers the cost most.
  void escapeAlong(const Eigenpairs& modes) {
    if (modes.values[0] >= -dual_.tolerableShift() / 2) return;
    const PrincipalFrames principal(point_.frames);
    // Columns that have shrunk to nothing make room for the new ones.
    const int kept = std::ranges::count_if(principal.eigenvalues, [](double value) { return value > 1e-8; });
    const int negative =
        std::ranges::count_if(modes.values, [&](double value) { return value < modes.values[0] / 4; });
    const int added = std::min({negative, kept == 3 ? 1 : 4, maxRank() - kept});
    if (added <= 0) return;
    const Frames old_columns = columnsOf(principal.columns, 0, kept);
    Vectors new_columns = columnsOf(modes.vectors, 0, added);
    new_columns.scale(std::sqrt(rowCount()));
    bool improved = false;
    for (int halving = 0; halving < 24; ++halving, new_columns.scale(0.5)) {
      workspace_.interrupt().check();
      FramePoint trial = model_.at(sideBySide(old_columns, new_columns));
      if (trial.slope.cost < point_.slope.cost) {
        point_ = std::move(trial);
        improved = true;
      } else if (improved) {
        break;
      }
    }
    if (improved) reportPoint();
  }

  /// A descent holds about 30 matrices of the frames' size.
  int maxRank() const {
    const double affordable = workspace_.limits().max_bytes / (30 * sizeof(double) * rowCount());
    return static_cast<int>(std::min({rowCount(), std::max(affordable, 8.0), 96.0}));
  }

  /// One round of steps under one preconditioner. Returns whether this rank has little left to give.
  bool descendAtRank() {
    const double start_cost = point_.slope.cost;
    const double open_gap = std::min(rowCount() * shift_, start_cost);
    const DescentGoal goal{.share_of_tolerance = 0, .saving = 1e-6 * open_gap, .max_steps = 30};
    const bool converged =
        minimize(model_, point_, goal, workspace_, [this](const FramePoint&) { reportPoint(); });
    last_saving_ = start_cost - point_.slope.cost;
    // Rank 4 still has local minima of topological origin, and ranks 5 to 8 cost the same: climb early.
    return converged || last_saving_ < (point_.frames.count() <= 4 ? 0.05 : 1e-3) * open_gap;
  }

  void reportPoint() {
    const Frames& frames = point_.frames;
    run_.staircase_rank = std::max(run_.staircase_rank, frames.count());
    run_.report({.phase = frames.count() > 3 ? Phase::Relaxation : Phase::Descent,
                 .rank = frames.count(),
                 .objective = point_.slope.cost,
                 .rotations = [&] { return roundToRotations(PrincipalFrames(frames).columns); },
                 .dual = [&] { return DualMatrix(workspace_, frames); },
                 .gram_eigenvalues = [&](int) { return PrincipalFrames(frames).eigenvalues; }});
  }

  Run& run_;
  Workspace& workspace_;
  bool factoring_;
  DualMatrix dual_;
  FrameModel model_;
  FramePoint point_;
  double shift_ = 0;
  double last_saving_ = 0;
};

}  // namespace

void climbStaircase(Run& run) {
  Staircase(run).climb();
}

}  // namespace rotascope::detail
