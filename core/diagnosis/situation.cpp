#include <algorithm>

#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/duality/curvature.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/scene/wording.h"

namespace rotascope::detail {
namespace {

void conclude(Diagnosis& diagnosis, Situation situation, std::string title, std::string detail) {
  diagnosis.situation = situation;
  diagnosis.title = std::move(title);
  diagnosis.detail = std::move(detail);
}

std::string subjectOf(const Evidence& evidence) {
  const std::optional<SolvedPoses>& poses = evidence.solution.poses;
  return !poses ? "rotations" : poses->refinement ? "poses before the refinement" : "poses";
}

void judgeCertified(const Evidence& evidence, bool has_outliers, Diagnosis& diagnosis) {
  const Analysis& analysis = evidence.analysis;
  if (evidence.solution.robust) {
    conclude(diagnosis, Situation::Reweighted, "Certified for the reweighted problem",
             "The " + subjectOf(evidence) +
                 " are the proven optimum under the final weights. That these weights are the best "
                 "ones, and so that the robust problem is solved, is not proven.");
  } else if (has_outliers) {
    conclude(diagnosis, Situation::Outliers, "Certified, but with suspect edges in the cost",
             "The " + subjectOf(evidence) +
                 " are the proven optimum of the least-squares cost. That cost trusts every edge, "
                 "so certified does not mean accurate.");
  } else if (evidence.solution.poses) {
    conclude(diagnosis, Situation::ProvenPoses, "Whole poses, proven optimal",
             "The " + subjectOf(evidence) +
                 " are the global optimum of the cost of rotations and positions together.");
  } else if (analysis.withinTheoremBound() && !isConverged(analysis) &&
             evidence.solution.certificate.proof != Proof::AlphaMax &&
             evidence.solution.certificate.proof != Proof::CycleBound) {
    conclude(diagnosis, Situation::CautiousBound, "Certified, whether or not the theorem's bound holds",
             "The rotations are the proven global optimum. α_max is only known from above, as λ₂ is slow to "
             "compute on this graph.");
  } else if (std::ranges::all_of(analysis.components, &ComponentAnalysis::withinAlphaMax)) {
    conclude(diagnosis, Situation::ProvenByTheorem, "Proven by Theorem 4.1",
             "Every residual is within α_max, so this stationary point is the global optimum.");
  } else if (analysis.withinTheoremBound()) {
    conclude(diagnosis, Situation::ProvenByTheorem, "Proven by Theorem 4.2",
             "On a cycle of n cameras, residuals within 180°/n make a stationary point the global optimum.");
  } else {
    conclude(diagnosis, Situation::CautiousBound, "Certified, although the theorem's bound fails",
             "The rotations are the proven global optimum. α_max is sufficient, not necessary, and on this "
             "graph it is too cautious.");
  }
}

/// Selects the cameras that the better solution turns furthest.
Finding lowerCostFinding(const Evidence& evidence, const Solution& better) {
  const Rotations& present = evidence.solution.world_from_camera;
  const Rotations moved = holdGauge(evidence.graph, better.world_from_camera, present);
  std::vector<double> turns_rad(present.size());
  std::ranges::transform(present, moved, turns_rad.begin(), angleBetweenRad);
  const double furthest_rad = *std::ranges::max_element(turns_rad);
  Finding finding{
      .kind = FindingKind::LowerCost,
      .severity = Severity::Problem,
      .title = "Better rotations exist, of cost " + numberText(better.certificate.cost, 7),
      .detail = "These cost " + numberText(evidence.solution.certificate.cost, 7) +
                ". The auto solver gets there from here by turning cameras up to " +
                degreesText(furthest_rad) +
                (better.certificate.status == Status::Certified ? ", and certifies the result." : "."),
      .remedies = {{"Continue with auto", SolveGlobally{}}}};
  for (CameraIndex camera = 0; camera < present.size(); ++camera) {
    if (turns_rad[camera] >= furthest_rad / 2) finding.cameras.push_back(camera);
  }
  std::ranges::stable_sort(finding.cameras, std::greater(), [&](CameraIndex k) { return turns_rad[k]; });
  return finding;
}

void concludeGap(const Certificate& certificate, Diagnosis& diagnosis,
                 const std::string& subject = "rotations") {
  conclude(diagnosis, Situation::DualityGap, "Duality gap",
           "The relaxation's optimum, about " + numberText(certificate.lower_bound, 7) +
               ", lies below the best " + subject + " found, which cost " + numberText(certificate.cost, 7) +
               ". They may still be optimal, but duality cannot prove it. The usual cause is heavy noise or "
               "outliers.");
}

/// A failed certificate alone does not tell a local minimum from a duality gap. Solving on does, where a
/// solver has not just given up on that.
void judgeRefuted(const Evidence& evidence, Diagnosis& diagnosis) {
  const Solution& solution = evidence.solution;
  const Certificate& certificate = solution.certificate;
  const bool gave_up = solution.staircase_rank > 3;
  std::optional<Solution> further;
  if (!gave_up && evidence.graph.edgeCount() <= kMaxEdgesForTrialSolves) {
    further = trialSolve(evidence.graph, solution.world_from_camera, evidence.stop);
  }
  const bool lower = further && further->certificate.cost < certificate.cost - certificate.tolerance;
  if (lower) diagnosis.findings.push_back(lowerCostFinding(evidence, *further));
  if (certificate.doubt == Doubt::NotStationary) {
    return conclude(
        diagnosis, Situation::NotStationary, "Not at a minimum",
        "The gradient is not zero, so a small step lowers the cost. No bound or certificate applies yet.");
  }
  const Curvature curvature =
      further ? curvatureAt(evidence.graph, solution.world_from_camera, evidence.stop) : Curvature::Unknown;
  if (curvature == Curvature::Negative) {
    conclude(diagnosis, Situation::Saddle, "Stationary, but not a minimum",
             "The gradient vanishes here, so a local solver may stay. But the cost curves downward along "
             "some turn: this is a "
             "saddle or a maximum.");
  } else if (lower && curvature == Curvature::NotNegative) {
    conclude(diagnosis, Situation::LocalMinimum, "A local minimum",
             "The cost curves downward along no turn, so a local solver stays. But Λ − R̃ has a negative "
             "eigenvalue, and "
             "its eigenvector leads to a lower cost.");
  } else if (lower) {
    conclude(diagnosis, Situation::Undecided, "Stationary, but not the optimum",
             "The gradient vanishes here, but Λ − R̃ has a negative eigenvalue, and its eigenvector leads to "
             "a lower cost.");
  } else if (further && further->certificate.status == Status::DualityGap) {
    concludeGap(further->certificate, diagnosis);
  } else {
    conclude(diagnosis, Situation::Undecided, "Better rotations, or a duality gap",
             std::string("Λ − R̃ has a negative eigenvalue, so either other rotations cost less or the "
                         "relaxation is not tight. ") +
                 (gave_up || further ? "The auto solver did not settle which, within its limits."
                                     : "The auto solver may settle which."));
  }
}

void judgeRefutedPoses(const Evidence& evidence, Diagnosis& diagnosis) {
  if (evidence.solution.certificate.doubt == Doubt::NotStationary)
    return conclude(diagnosis, Situation::NotStationary, "Not at a minimum",
                    "A small step lowers the cost, so the poses are not certified.");
  conclude(
      diagnosis, Situation::Undecided, "Better poses, or a duality gap",
      "M − Λ has a negative eigenvalue, so either other poses cost less or the relaxation is not tight.");
}

/// Other programs minimise other costs, so the question is not whether their result is the optimum.
void judgeCompared(const Evidence& evidence, const Comparison& comparison, Diagnosis& diagnosis) {
  const bool is_stationary = evidence.solution.certificate.doubt != Doubt::NotStationary;
  diagnosis.findings.push_back(comparisonFinding(evidence.scene, comparison));
  if (comparison.standing == Standing::WithinNoise) {
    conclude(
        diagnosis, is_stationary ? Situation::Undecided : Situation::NotStationary, "In the right minimum",
        "The result is not the optimum of this cost, so it is not certified. But it lies within the noise of "
        "that optimum, as a good result of another cost does. This is a statistical judgement, not a proof.");
  } else if (comparison.standing == Standing::NotConverged) {
    conclude(
        diagnosis, is_stationary ? Situation::Undecided : Situation::NotStationary, "Not converged",
        "A descent from here reaches the proven optimum, but that is further away than the noise explains.");
  } else {
    conclude(diagnosis, is_stationary ? Situation::Undecided : Situation::NotStationary, "In a wrong minimum",
             "A descent from here ends above the proven optimum, so more steps of a local solver are "
             "unlikely to help.");
  }
}

}  // namespace

void judgeSituation(const Evidence& evidence, Diagnosis& diagnosis) {
  const Certificate& certificate = evidence.solution.certificate;
  const std::optional<Consistency>& consistency = evidence.solution.consistency;
  if (certificate.status == Status::Certified) {
    judgeCertified(evidence, consistency && !consistency->suspect_edges.empty(), diagnosis);
  } else if (certificate.status == Status::DualityGap) {
    concludeGap(certificate, diagnosis, evidence.solution.poses ? "poses" : "rotations");
  } else if (certificate.doubt == Doubt::NotStationary || certificate.doubt == Doubt::NegativeEigenvalue) {
    const Comparison* comparison = evidence.comparison;
    // The rotations' own story is the richer one, for a result that only ever was rotations or is stationary.
    if (comparison != nullptr && (evidence.solution.poses || comparison->standing == Standing::WithinNoise ||
                                  (comparison->of_poses && certificate.doubt == Doubt::NotStationary)))
      return judgeCompared(evidence, *comparison, diagnosis);
    evidence.solution.poses ? judgeRefutedPoses(evidence, diagnosis) : judgeRefuted(evidence, diagnosis);
    if (comparison != nullptr && !diagnosis.findings.empty())
      diagnosis.findings[0].detail += " " + distanceText(evidence.scene, *comparison);
  } else {
    conclude(diagnosis, Situation::Undecided, "Neither proven nor refuted",
             certificate.doubt == Doubt::Interrupted ? "The run ended before there was a proof."
             : certificate.doubt == Doubt::Rounding
                 ? "Rounding errors leave no room for a proof at this tolerance."
                 : "Nothing speaks against this result, but a proof is out of reach on this graph.");
  }
}

}  // namespace rotascope::detail
