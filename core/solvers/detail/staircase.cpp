// The staircase's rounds: prove a bound, add columns, descend, round.
// See docs/theory.md, "The staircase".
#include "rotascope/solvers/detail/staircase.h"

#include <algorithm>

#include "rotascope/solvers/detail/frame_model.h"
#include "rotascope/solvers/detail/polish.h"

namespace rotascope::detail {
namespace {

class Staircase {
 public:
  explicit Staircase(Run& run)
      : run_(run),
        workspace_(run.workspace),
        factoring_(workspace_.canProveDirectly()),
        dual_(workspace_),
        model_(dual_, factoring_),
        point_(model_.at(framesOf(run.rotations))) {}

  void climb() {
    bool settled = true;
    for (int idle_rounds = 0; !isExhausted(idle_rounds); ++rounds_) {
      fitMultipliers(dual_.matrix(), point_.frames);
      if (factoring_ && raiseBound()) return conclude();
      if (run_.verdict.certified()) return;
      if (settled) {
        const EigenSolution modes = lowestModes();
        if (!factoring_ && concludeFromEstimate(modes.values[0])) return;
        escapeAlong(modes);
      }
      settled = descendAtRank();
      const double best_cost = run_.verdict.cost();
      polishAndKeepIfBetter(run_, roundToRotations(PrincipalFrames(point_.frames).columns));
      if (run_.verdict.certified()) return;
      idle_rounds = run_.verdict.cost() < (1 - 1e-3) * best_cost ? 0 : idle_rounds + 1;
    }
    giveUp();
  }

 private:
  /// Effort is counted in multiplications, not seconds, so that the result does not depend on the machine.
  /// This many take a few seconds.
  static constexpr double kWorkForExactBound = 1e10;

  double rowCount() const { return static_cast<double>(point_.frames.rows()); }

  double stepWork() const {
    const double solve = factoring_ ? 18 * workspace_.fill().entries : 0;
    return static_cast<double>(point_.frames.stride()) *
           (solve + 30.0 * workspace_.graph().edgeCount() + 50 * rowCount());
  }

  bool isExhausted(int idle_rounds) const {
    // With no proof in reach, the climb is only good for better rotations.
    if (!workspace_.canFactor(3)) return idle_rounds >= 3 || rounds_ >= 20;
    return rounds_ >= 300 || (idle_rounds >= 12 && work_ > 15 * kWorkForExactBound);
  }

  /// The relaxation counts as solved once this shift suffices. With many outliers its last digits can take
  /// very long, and matter little beside the gap.
  double sufficientShift() const {
    const double gap = work_ > kWorkForExactBound ? run_.verdict.cost() - point_.cost : 0;
    return std::max(dual_.tolerableShift(), kRelaxationSlack / 2 * gap / rowCount());
  }

  bool factorShifted(double shift) {
    work_ += workspace_.fill().flopsWith(3) / 10;
    return dual_.factorShifted(shift);
  }

  /// Factors with a shift near the last one. Returns whether the relaxation is solved.
  bool raiseBound() {
    const double sufficient = sufficientShift();
    if (shift_ == 0) {
      shift_ = dual_.factorWithLeastShift();
    } else {
      shift_ = std::max(sufficient, std::min(shift_ / 4, 100 * last_saving_ / rowCount() + shift_ / 256));
      while (!factorShifted(shift_)) shift_ *= 4;
    }
    run_.verdict.addProvenBound(dual_.provenBound(), Proof::Cholesky);
    return shift_ <= sufficient;
  }

  void conclude() { concludeRelaxation(run_, PrincipalFrames(point_.frames), point_.cost); }

  EigenSolution lowestModes() {
    work_ += 30 * stepWork();
    const bool first_climb = point_.frames.count() == 3;
    if (factoring_) return dual_.lowestModes(first_climb ? 1 : 3, 1e-2, {});
    // At rank 3 the gauge is given, so that the search goes to the fourth eigenvalue.
    return dual_.lowestModes(first_climb ? 4 : 3, 2e-2, first_climb ? point_.frames : Vectors());
  }

  /// Where factoring is dear it is tried only when the estimate promises success.
  bool concludeFromEstimate(double min_eigenvalue) {
    const double sufficient = sufficientShift();
    shift_ = std::max(-min_eigenvalue, sufficient);
    run_.verdict.setEstimatedBound(point_.cost + rowCount() * std::min(min_eigenvalue, 0.0));
    if (min_eigenvalue < -sufficient / 2) return false;
    if (!workspace_.canFactor(3)) {
      const bool reached = run_.verdict.cost() - point_.cost <= run_.verdict.tolerance();
      run_.verdict.setDoubt(reached ? Doubt::ProofTooLarge : Doubt::NegativeEigenvalue);
      return true;
    }
    if (!factorShifted(sufficient)) return false;
    run_.verdict.addProvenBound(dual_.provenBound(), Proof::Cholesky);
    conclude();
    return true;
  }

  void giveUp() {
    run_.out_of_iterations = true;
    run_.verdict.setDoubt(Doubt::NegativeEigenvalue);
    if (!workspace_.canFactor(3)) return;
    fitMultipliers(dual_.matrix(), point_.frames);
    if (const auto bound = dual_.lowEnd(1, {}, true).proven_bound)
      run_.verdict.addProvenBound(*bound, Proof::Cholesky);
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
    const Frames old_columns = takeColumns(principal.columns, 0, kept);
    Vectors new_columns = takeColumns(modes.vectors, 0, added);
    new_columns.scale(std::sqrt(rowCount()));
    bool improved = false;
    for (int halving = 0; halving < 24; ++halving, new_columns.scale(0.5)) {
      workspace_.interrupt().check();
      FramePoint trial = model_.at(sideBySide(old_columns, new_columns));
      if (trial.cost < point_.cost) {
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
    const double start_cost = point_.cost;
    const double open_gap = std::min(rowCount() * shift_, start_cost);
    const DescentGoal goal{.share_of_tolerance = 0, .saving = 1e-6 * open_gap, .max_steps = 30};
    const bool converged =
        minimize(model_, point_, goal, workspace_, [this](const FramePoint&) { reportPoint(); });
    last_saving_ = start_cost - point_.cost;
    // Rank 4 still has local minima of topological origin, and ranks 5 to 8 cost the same: climb early.
    return converged || last_saving_ < (point_.frames.count() <= 4 ? 0.05 : 1e-3) * open_gap;
  }

  void reportPoint() {
    const Frames& frames = point_.frames;
    work_ += stepWork();
    run_.staircase_rank = std::max(run_.staircase_rank, frames.count());
    run_.report({.phase = frames.count() > 3 ? Phase::Relaxation : Phase::Descent,
                 .rank = frames.count(),
                 .objective = point_.cost,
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
  double work_ = 0;
  int rounds_ = 0;
};

}  // namespace

void climbStaircase(Run& run) {
  Staircase(run).climb();
}

}  // namespace rotascope::detail
