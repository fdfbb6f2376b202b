// The staircase's rounds: prove a bound, add columns, descend, round.
// See docs/theory.md, "The staircase".
#include "rotascope/solvers/staircase.h"

#include <algorithm>

#include "rotascope/descent/minimize.h"
#include "rotascope/solvers/detail/frame_model.h"
#include "rotascope/solvers/detail/polish.h"

namespace rotascope::detail {
namespace {

// Work is counted in multiplications, not seconds, so that the result does not depend on the machine. The
// values without a derivation were measured on pose graphs with false loops and on dense graphs with
// outliers, where the time changes little within a factor of two of each.

/// About a second. With many outliers the relaxation's last digits can take very long, and matter little
/// beside the gap, so after this much work kRelaxationSlack applies.
constexpr double kWorkForExactBound = 1e10;
/// Steps under one preconditioner, between two looks at the spectrum.
constexpr int kStepsInARound = 30;

class Staircase {
 public:
  explicit Staircase(QuadraticRun& run)
      : run_(run),
        workspace_(run.workspace),
        owned_dual_(run.dualAt(framesOf(run.rotations, run.frameRows()))),
        dual_(*owned_dual_),
        least_rank_(run.frameRows()),
        model_(dual_),
        point_(model_.at(framesOf(run.rotations, least_rank_))) {}

  void climb() {
    if (isFactorCheap()) {
      shift_ = dual_.factorWithLeastShift();
      if (addBound()) return conclude();
    }
    for (; !isExhausted(); ++rounds_) {
      dropSpareColumns();
      estimateSpectrum();
      if (looksSolved()) searchRoundingsOnce();
      if (run_.verdict.certified()) return;
      if (looksSolved()) {
        if (!dual_.canFactor()) return concludeWithoutProof();
        if (factorFrom(sufficientShift())) return conclude();
        ++failed_proofs_;
        estimateSpectrum();
        // The factor has shown the mode that was missed. As a preconditioner it would not repay its cost.
        if (!dual_.prefersFactoring()) dual_.forgetFactor();
      } else if (isFactorDue() && factorFrom(preconditionerShift())) {
        return conclude();
      }
      if (needsMoreColumns()) addColumns();
      descendAtRank();
      polishIfDue();
      if (run_.verdict.certified()) return;
    }
    giveUp();
  }

 private:
  double rowCount() const { return static_cast<double>(point_.frames.rows()); }

  double stepWork() const {
    // For each column: two passes over the factor, two over the edges' blocks, and many over the vectors,
    // which wait for memory.
    constexpr double kPerFactorEntry = 2;
    constexpr double kPerEdge = 30;
    constexpr double kPerRow = 250;
    const double solve = dual_.hasFactor() ? kPerFactorEntry * dual_.blockRows() * dual_.blockRows() *
                                                 workspace_.fill().entries
                                           : 0;
    return static_cast<double>(point_.frames.stride()) *
           (solve + kPerEdge * workspace_.graph().edgeCount() + kPerRow * rowCount());
  }

  double factorWork() const {
    constexpr double kFlopsInTheTimeOfOne = 10;  // dense panels run from cache
    return workspace_.fill().flopsWith(dual_.blockRows()) / kFlopsInTheTimeOfOne;
  }

  bool isExhausted() const {
    // With no proof in reach, the climb is only good for better rotations.
    constexpr int kMaxRoundsWithoutProof = 20;
    constexpr int kMaxIdleRoundsWithoutProof = 3;
    if (!dual_.canFactor())
      return idle_rounds_ >= kMaxIdleRoundsWithoutProof || rounds_ >= kMaxRoundsWithoutProof;
    // A climb that ends takes some 5 to 20 rounds.
    constexpr int kMaxRounds = 300;
    constexpr int kMaxIdleRounds = 20;
    constexpr double kMaxWork = 20 * kWorkForExactBound;
    return rounds_ >= kMaxRounds || (idle_rounds_ >= kMaxIdleRounds && work_ > kMaxWork);
  }

  /// The shift whose bound would lie as far below the relaxation's objective as the best rotations lie above
  /// it.
  double shiftOfTheGap() const { return (run_.verdict.cost() - point_.cost) / rowCount(); }

  /// The relaxation counts as solved once this shift suffices.
  double sufficientShift() const {
    const bool settle_for_less = work_ + factorWork() > kWorkForExactBound;
    if (!settle_for_less) return dual_.tolerableShift();
    // Beside a plain gap no rotations will need a share of the tolerance, so the shift may have most of it.
    constexpr double kPlainGapInTolerances = 4;
    constexpr double kShareOfTolerance = 0.75;
    const double shift_of_tolerance = run_.verdict.tolerance() / rowCount();
    const bool plain_gap = shiftOfTheGap() > kPlainGapInTolerances * shift_of_tolerance;
    return std::max({dual_.tolerableShift(), plain_gap ? kShareOfTolerance * shift_of_tolerance : 0,
                     kRelaxationSlack / 2 * shiftOfTheGap()});
  }

  /// The lowest eigenvalues of S within the span of the columns, which a descent removes, and outside it,
  /// which only further columns do.
  void estimateSpectrum() {
    // Rough vectors are good enough to descend along, and each round starts from the last one's. The degrees
    // are a weaker preconditioner, under which the eigensolver also underestimates its error.
    constexpr double kToleranceWithFactor = 0.05;
    constexpr double kToleranceWithoutFactor = 1e-3;
    constexpr int kIterationsWithFactor = 6;
    constexpr int kIterationsWithoutFactor = 15;
    dual_.fitTo(point_.frames);
    EigenProblem problem = dual_.eigenProblem();
    problem.excluded = orthonormalized(point_.frames);
    inside_eigenvalue_ =
        denseEigenpairs(innerProducts(problem.excluded, dual_.times(problem.excluded))).values[0];
    // The eigensolver adds one spare vector. Blocks of four or eight fill the registers, and let the rank
    // double.
    constexpr int kWideBlock = 8;
    problem.wanted = (point_.frames.count() < kWideBlock ? kWideBlock / 2 : kWideBlock) - 1;
    problem.guesses = std::move(outside_.vectors);
    problem.relative_tolerance = dual_.hasFactor() ? kToleranceWithFactor : kToleranceWithoutFactor;
    // Where a failed proof would cost much, or none is possible, the estimate gets all its iterations.
    if (dual_.canProveDirectly())
      problem.max_iterations = dual_.hasFactor() ? kIterationsWithFactor : kIterationsWithoutFactor;
    outside_ = lowestEigenpairs(problem, workspace_.interrupt());
    if (outside_.values.empty()) outside_.values = {0};
    work_ += kIterationsWithFactor * stepWork();
    if (!dual_.canProveDirectly()) run_.verdict.setEstimatedBound(point_.cost + rowCount() * minEigenvalue());
  }

  double minEigenvalue() const { return std::min({inside_eigenvalue_, outside_.values[0], 0.0}); }

  /// Whether a proof is worth trying. The estimates are from above, and mean little while the objective still
  /// falls.
  bool looksSolved() const {
    constexpr double kEigenvalueShare = 0.7;
    constexpr double kSavingShare = 0.1;
    const double sufficient = sufficientShift();
    return -minEigenvalue() <= kEigenvalueShare * sufficient &&
           last_saving_ <= kSavingShare * sufficient * rowCount();
  }

  /// Whether to factor from the start. Otherwise the degrees precondition until the steps have cost more than
  /// a factor.
  bool isFactorCheap() const {
    constexpr double kFactorsToFindTheShift = 4;
    return dual_.canProveDirectly() && kFactorsToFindTheShift * factorWork() < kStepsInARound * stepWork();
  }

  bool isFactorDue() const {
    // A new factor must lower the shift by this ratio, and at most a third of the work goes into factors.
    constexpr double kLeastShiftRatio = 2;
    constexpr double kStepWorkPerFactorWork = 2;
    // There the degrees precondition almost as well, at a third of the cost of a step.
    constexpr double kStepWorkPerFactorWorkOnExpander = 10;
    if (!dual_.canProveDirectly()) return false;
    if (dual_.hasFactor() && kLeastShiftRatio * preconditionerShift() > shift_) return false;
    return work_ - work_at_last_factor_ > (workspace_.isLikelyExpander() && !dual_.hasFactor()
                                               ? kStepWorkPerFactorWorkOnExpander
                                               : kStepWorkPerFactorWork) *
                                              factorWork();
  }

  /// S is nearly singular along the columns, but the Hessian is not, since most such moves break the
  /// constraints. So the least shift that factors makes a poor preconditioner where there is a gap. The floor
  /// that prevents this sinks while the rank stays, or it would slow the last digits.
  double preconditionerShift() const {
    constexpr double kShiftOverEstimate = 1.5;
    constexpr double kFloorShareOfGap = 0.5;
    constexpr double kFloorDecayPerRound = 0.7;
    const double floor =
        kFloorShareOfGap * std::pow(kFloorDecayPerRound, rounds_ - round_of_last_climb_) * shiftOfTheGap();
    return std::max({-kShiftOverEstimate * minEigenvalue(), floor, sufficientShift()});
  }

  /// Factors with this shift, or with the first larger one that works. Returns whether the relaxation is
  /// solved.
  bool factorFrom(double shift) {
    constexpr double kShiftGrowth = 8;
    shift_ = shift;
    for (work_ += factorWork(); !dual_.factorShifted(shift_); work_ += factorWork()) {
      if (!dual_.canProveDirectly()) return false;
      shift_ = std::max(kShiftGrowth * shift_, preconditionerShift());
    }
    return addBound();
  }

  /// From the last factor. Returns whether the relaxation is solved.
  bool addBound() {
    work_at_last_factor_ = work_;
    run_.verdict.addProvenBound(dual_.provenBound(), Proof::Cholesky);
    return shift_ <= sufficientShift();
  }

  /// A column that is not needed shrinks only slowly, and costs as much as any other.
  void dropSpareColumns() {
    // Y has ones on its diagonal, so a larger eigenvalue is plainly in use.
    constexpr double kEigenvalueInUse = 1;
    constexpr double kEigenvalueOfNothing = 1e-10;
    if (point_.frames.count() == least_rank_) return;
    const PrincipalFrames principal(point_.frames);
    const int in_use =
        std::ranges::count_if(principal.eigenvalues, [](double value) { return value > kEigenvalueInUse; });
    for (int kept = point_.frames.count() - 1; kept >= std::max(in_use, least_rank_); --kept) {
      FramePoint trial = model_.at(takeColumns(principal.columns, 0, kept));
      if (trial.cost > point_.cost - costNoise(point_.cost, dual_.scale()) &&
          principal.eigenvalues[kept] > kEigenvalueOfNothing)
        break;
      point_ = std::move(trial);
    }
  }

  /// Whether new columns promise more than further steps do.
  bool needsMoreColumns() const {
    constexpr double kSavingShareOfPromise = 0.2;
    constexpr double kShareOfInsideEigenvalue = 0.25;
    const double outside = outside_.values[0];
    return outside < -dual_.tolerableShift() / 2 && outside < kShareOfInsideEigenvalue * inside_eigenvalue_ &&
           last_saving_ < kSavingShareOfPromise * -outside * rowCount();
  }

  /// Appends the negative modes as new columns, at the length that lowers the cost most.
  void addColumns() {
    // Weaker modes often turn positive once the strong ones are taken.
    constexpr double kShareOfLowestMode = 0.1;
    // From the length of a whole column down to where its effect is lost in rounding.
    constexpr int kMaxHalvings = 24;
    const int rank = point_.frames.count();
    const int negative = std::ranges::count_if(
        outside_.values, [&](double value) { return value < kShareOfLowestMode * outside_.values[0]; });
    // One column is enough to leave most local minima of a tight relaxation.
    const int added = std::min(rank == least_rank_ ? 1 : negative, maxRank() - rank);
    if (added <= 0) return;
    const Frames old_columns = point_.frames;
    Vectors new_columns = takeColumns(outside_.vectors, 0, added);
    new_columns.scale(std::sqrt(rowCount()));
    bool improved = false;
    for (int halving = 0; halving < kMaxHalvings; ++halving, new_columns.scale(0.5)) {
      workspace_.interrupt().check();
      FramePoint trial = model_.at(sideBySide(old_columns, new_columns));
      // A mode on a few cameras can spoil the bound and yet save less than the cost's rounding.
      const double noise = costNoise(point_.cost, dual_.scale());
      if (trial.cost < point_.cost + (improved ? -noise : noise)) {
        point_ = std::move(trial);
        improved = true;
      } else if (improved) {
        break;
      }
    }
    if (!improved) return;
    outside_.vectors = takeColumns(outside_.vectors, added, outside_.vectors.count() - added);
    round_of_last_climb_ = rounds_;
    reportPoint();
  }

  int maxRank() const {
    // A descent holds about this many matrices of the frames' size.
    constexpr double kMatricesHeld = 30;
    // Solutions seen have ranks up to about 40.
    constexpr double kLeastMaxRank = 8;
    constexpr double kGreatestMaxRank = 96;
    const double affordable = workspace_.limits().max_bytes / (kMatricesHeld * sizeof(double) * rowCount());
    return static_cast<int>(std::min(rowCount(), std::clamp(affordable, kLeastMaxRank, kGreatestMaxRank)));
  }

  void descendAtRank() {
    // The bound follows the gradient, and the saving its square. Each failed proof asks for one more digit.
    constexpr double kSavingShareOfOpenGap = 1e-7;
    constexpr double kShareAfterFailedProof = 0.01;
    const double start_cost = point_.cost;
    const double open_gap = std::min(rowCount() * std::max(-minEigenvalue(), sufficientShift()), start_cost);
    const DescentGoal goal{
        .share_of_tolerance = 0,
        .saving = kSavingShareOfOpenGap * std::pow(kShareAfterFailedProof, failed_proofs_) * open_gap,
        .max_steps = kStepsInARound};
    const bool converged = minimize(model_, point_, goal, dual_.scale(), workspace_.interrupt(),
                                    [this](const FramePoint&) { reportPoint(); });
    last_saving_ = converged ? 0 : start_cost - point_.cost;
  }

  /// Near rank 3 a rounding may end the climb. Further up it only improves the best so far, for a run that is
  /// stopped.
  void polishIfDue() {
    constexpr int kLowRank = 5;
    constexpr double kWorkGrowthBetweenPolishes = 3;
    // A round counts as idle unless the best cost falls by this share.
    constexpr double kProgressShare = 1e-3;
    const double best_cost = run_.verdict.cost();
    const PrincipalFrames principal(point_.frames);
    if (principal.rank() <= kLowRank || work_ > kWorkGrowthBetweenPolishes * work_at_last_polish_ ||
        !dual_.canFactor()) {
      work_at_last_polish_ = work_;
      run_.polishAndKeepIfBetter(roundToRotations(principal.columns, run_.frameRows()));
    }
    idle_rounds_ = run_.verdict.cost() < (1 - kProgressShare) * best_cost ? 0 : idle_rounds_ + 1;
  }

  /// Before the last proof, since better rotations narrow the gap and with it the sufficient shift.
  void searchRoundingsOnce() {
    if (std::exchange(searched_, true)) return;
    searchRoundings(run_, PrincipalFrames(point_.frames), point_.cost);
  }

  void conclude() {
    searchRoundingsOnce();
    concludeRelaxation(run_, PrincipalFrames(point_.frames), point_.cost);
  }

  void concludeWithoutProof() {
    const bool reached = run_.verdict.cost() - point_.cost <= run_.verdict.tolerance();
    run_.verdict.setDoubt(reached ? Doubt::ProofTooLarge : Doubt::NegativeEigenvalue);
  }

  void giveUp() {
    run_.out_of_iterations = true;
    run_.verdict.setDoubt(Doubt::NegativeEigenvalue);
    if (!dual_.canFactor()) return;
    dual_.fitTo(point_.frames);
    if (const auto bound = dual_.lowEnd(1, {}, true).proven_bound)
      run_.verdict.addProvenBound(*bound, Proof::Cholesky);
  }

  void reportPoint() {
    const Frames& frames = point_.frames;
    const int rank = frames.count() + 3 - least_rank_;
    work_ += stepWork();
    run_.staircase_rank = std::max(run_.staircase_rank, rank);
    run_.report({.phase = rank > 3 ? Phase::Relaxation : Phase::Descent,
                 .rank = rank,
                 .objective = point_.cost,
                 .rotations = [&] { return roundToRotations(PrincipalFrames(frames).columns, least_rank_); },
                 .dual = [&] { return run_.dualAt(frames); },
                 .gram_eigenvalues = [&](int) { return PrincipalFrames(frames).eigenvalues; }});
  }

  QuadraticRun& run_;
  Workspace& workspace_;
  std::unique_ptr<DualForm> owned_dual_;
  DualForm& dual_;
  /// That of a solution.
  int least_rank_;
  FrameModel model_;
  FramePoint point_;
  /// Of the last factorisation.
  double shift_ = 0;
  double inside_eigenvalue_ = 0;
  EigenSolution outside_;
  /// In the last round, or 0 if that converged.
  double last_saving_ = 0;
  double work_ = 0;
  double work_at_last_factor_ = 0;
  double work_at_last_polish_ = 0;
  int rounds_ = 0;
  int idle_rounds_ = 0;
  int round_of_last_climb_ = 0;
  int failed_proofs_ = 0;
  bool searched_ = false;
};

}  // namespace

void climbStaircase(QuadraticRun& run) {
  Staircase(run).climb();
}

}  // namespace rotascope::detail
