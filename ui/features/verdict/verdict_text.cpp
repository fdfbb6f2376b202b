#include "ui/features/verdict/verdict_text.h"

#include <algorithm>

#include "rotascope/scene/wording.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// The component that decides the theorem's answer.
const ComponentAnalysis& decidingComponent(const Analysis& analysis) {
  const auto& all = analysis.components;
  auto found = std::ranges::find_if_not(all, &ComponentAnalysis::withinTheoremBound);
  if (found == all.end()) found = std::ranges::find_if_not(all, &ComponentAnalysis::stationary);
  return found == all.end() ? all.front() : *found;
}

/// For λ₂, μ₂ and the angles from them, which the eigensolver approaches from above.
QString estimateText(const QString& value, bool converged) {
  return converged ? value : "at most " + value;
}

QString doubtText(const Result& result) {
  const auto is_cycle = [](const ComponentAnalysis& component) {
    return component.cycle_bound_rad.has_value();
  };
  switch (result.solution.certificate.doubt.value_or(Doubt::Interrupted)) {
    case Doubt::NotStationary:
      return "The rotations are not at rest: a small turn would still lower the cost.";
    case Doubt::NegativeEigenvalue:
      return QString("Λ − R̃ has a negative eigenvalue. ") +
             (!result.solution.poses && std::ranges::all_of(result.analysis->components, is_cycle)
                  ? "On a cycle the relaxation is always tight, so better rotations exist."
                  : "Either better rotations exist, or the relaxation is not tight.");
    case Doubt::ProofTooLarge:
      return "No proof fits in time and memory. The estimate speaks for this result, but proves nothing.";
    case Doubt::Rounding:
      return "Nothing speaks against this result, but rounding errors could exceed the tolerance.";
    case Doubt::Interrupted:
      break;
  }
  return "The search ended before a proof was found.";
}

Answer headlineOf(const Result& result) {
  const Solution& solution = result.solution;
  const Certificate& certificate = solution.certificate;
  if (certificate.status == Status::Certified) {
    if (solution.robust) {
      return {Tone::Good, "Optimal as reweighted",
              "The proof is for the final weights, not for the robust problem."};
    }
    const bool has_suspects = solution.consistency && !solution.consistency->suspect_edges.empty();
    return {Tone::Good, "Proven optimal",
            has_suspects ? "For these measurements, suspect ones included."
                         : "No rotations fit the measurements better."};
  }
  if (certificate.status == Status::DualityGap) {
    return {Tone::Caution, "Duality gap",
            "These are the best rotations found. This method cannot tell whether better ones exist."};
  }
  if (solution.ending == Ending::Stopped)
    return {Tone::Caution, "Stopped, not certified", "These are the best rotations so far."};
  if (solution.ending != Ending::Converged) {
    const QString limit = solution.ending == Ending::TimeLimit ? "The time limit" : "The iteration limit";
    return {Tone::Caution, "Not certified", limit + " was reached. These are the best rotations so far."};
  }
  if (certificate.doubt == Doubt::ProofTooLarge) {
    return {Tone::Caution, "Estimate only",
            "The result looks optimal, but the graph is too large for a proof."};
  }
  const bool local = result.solved && !solution.poses && result.settings.solver != solvers().front().name;
  return {Tone::Caution, "Not certified",
          "Better rotations may exist." +
              QString(local ? " The default solver can escape a local minimum." : "")};
}

Answer theoremOf(const Result& result, const ComponentAnalysis& component) {
  const bool by_cycle = component.cycle_bound_rad && !component.withinAlphaMax();
  const QString bound = by_cycle ? "π/n, the bound for a cycle (Theorem 4.2)" : "α_max (Theorem 4.1)";
  const bool several = result.analysis->components.size() > 1;
  const QString where = several ? " The figures are those of a component of " +
                                      formatCount(component.cameras.size(), "camera") + "."
                                : "";
  if (!component.withinTheoremBound()) {
    const bool certified = result.solution.certificate.status == Status::Certified;
    if (by_cycle && !certified) {
      return {Tone::Neutral, "No",
              "The largest residual exceeds " + bound +
                  ". At a cycle's optimum none does, so better rotations exist." + where};
    }
    return {Tone::Neutral, "No",
            "The largest residual exceeds " + bound + ". The bound is only a shortcut: " +
                (certified ? "the certificate does not need it." : "failing it proves nothing.") + where};
  }
  if (!component.stationary) {
    return {Tone::Neutral, "No",
            "The residuals are within " + bound + ", but that counts only for rotations at rest." + where};
  }
  if (!component.connectivity.fiedler_converged && !component.cycle_bound_rad &&
      result.solution.certificate.proof != Proof::AlphaMax) {
    return {Tone::Neutral, "?",
            "Every residual is within an estimate of α_max that may be too large." + where};
  }
  return {Tone::Good, "Yes", "Every residual is within " + bound + "." + where};
}

Answer certificateOf(const Result& result) {
  const Certificate& certificate = result.solution.certificate;
  if (certificate.status == Status::Certified && certificate.proof) {
    return {Tone::Good, "Yes",
            "No rotations can cost less than the lower bound, and the cost is within the tolerance of it. "
            "Proven by " +
                toQString(proofText(*certificate.proof)) + "."};
  }
  if (certificate.status == Status::DualityGap) {
    const QString rank =
        certificate.relaxation_rank ? QString(" at rank %1").arg(*certificate.relaxation_rank) : "";
    return {Tone::Caution, "No",
            "The relaxation is solved" + rank + ", and lies below the cost. The optimum is between the two."};
  }
  return {Tone::Caution, "No", doubtText(result)};
}

std::vector<Figure> theoremFigures(const ComponentAnalysis& component) {
  std::vector<Figure> figures{
      {"Largest residual", formatAngle(component.max_residual_rad),
       "An edge's residual is the angle between its measurement and the solved rotations."}};
  const auto add_test = [&](const QString& name, const QString& value, const QString& explanation, bool met,
                            bool converged = true) {
    const bool holds = met && component.stationary;
    figures.push_back({name, estimateText(value, converged), explanation,
                       !holds      ? "fails"
                       : converged ? "holds"
                                   : "may hold",
                       holds && converged ? Tone::Good : Tone::Neutral});
  };
  add_test("α_max", formatAngle(component.alpha_max_rad),
           "Theorem 4.1: rotations at rest are optimal if no residual exceeds this angle. It grows with the "
           "graph's connectivity λ₂, and falls with its largest degree d_max.",
           component.withinAlphaMax(), component.connectivity.fiedler_converged);
  if (const auto bound = component.cycle_bound_rad) {
    add_test("π/n", formatAngle(*bound), "Theorem 4.2: the same for a cycle of n cameras.",
             component.max_residual_rad <= *bound);
  }
  add_test("α_sharp", formatAngle(component.alpha_sharp_rad),
           "A sharper bound of the same kind. It does not collapse when a few cameras have few edges.",
           component.withinAlphaSharp(), component.connectivity.normalized_fiedler_converged);
  const QString edge_test =
      "Sharper still: it weighs each edge by its own residual, so a few large ones can pass.";
  if (const auto holds = component.edge_test_holds) {
    add_test("Edge test", {}, edge_test, *holds);
  } else {
    figures.push_back({"Edge test", "too large to try", edge_test});
  }
  return figures;
}

std::vector<Figure> certificateFigures(const Result& result, const Spectrum* spectrum) {
  const Certificate& certificate = result.solution.certificate;
  std::vector<Figure> figures{
      {"Cost", formatNumber(certificate.cost, 7), "The sum over all edges of w ‖Rᵢ R̃ᵢⱼ − Rⱼ‖²."},
      {"Lower bound", formatNumber(certificate.lower_bound, 7), "Proven: no rotations cost less."},
      {"Gap", formatNumber(certificate.cost - certificate.lower_bound, 3),
       "The cost less the lower bound: the most that better rotations could gain."},
      {"Tolerance", formatNumber(certificate.tolerance, 3),
       "A result is certified when the gap is within this."}};
  if (const auto estimate = certificate.estimated_lower_bound) {
    figures.push_back(
        {"Estimated bound", formatNumber(*estimate, 7), "From an iterative eigensolver. Not proven."});
  }
  if (certificate.status != Status::Certified) {
    figures.push_back({"Smallest eigenvalue", formatNumber(result.analysis->min_eigenvalue, 3),
                       "Of Λ − R̃, where Λ holds the Lagrange multipliers and R̃ the measurements. The "
                       "certificate needs it to be zero."});
  } else {
    figures.push_back(
        {"Margin λ₄", spectrum != nullptr ? formatNumber(spectrum->critical_eigenvalue, 3) : "not known yet",
         "The fourth eigenvalue of Λ − R̃, where Λ holds the Lagrange multipliers and R̃ the "
         "measurements. The first three are zero; the certificate fails once this is negative."});
  }
  return figures;
}

std::vector<Figure> otherFigures(const Result& result) {
  const Solution& solution = result.solution;
  const Connectivity& connectivity = result.analysis->components.front().connectivity;
  std::vector<Figure> figures;
  if (result.analysis->components.size() > 1) {
    figures.push_back({"Components", formatCount(result.analysis->components.size()),
                       "Parts that no edge connects. Each is solved alone; costs and bounds are summed."});
  }
  figures.push_back({"Connectivity λ₂",
                     estimateText(formatNumber(connectivity.fiedler, 3), connectivity.fiedler_converged),
                     "The Fiedler value of the largest component: the second eigenvalue of its Laplacian. "
                     "Its largest degree d_max is " +
                         formatNumber(connectivity.max_degree) + "."});
  if (const auto noise_rad = solution.consistency ? solution.consistency->noise_rad : std::nullopt) {
    figures.push_back(
        {"Noise", formatAngle(*noise_rad),
         "Found in the data: the standard deviation of each angle of an edge of median weight."});
  }
  if (const auto& error = result.reference_error) {
    figures.push_back({"Reference error", formatAngle(error->median_rad) + " median",
                       "The angle from the reference rotations after alignment, over " +
                           formatCount(error->compared, "camera") + ". Mean " + formatAngle(error->mean_rad) +
                           ", largest " + formatAngle(error->max_rad) + "."});
  }
  if (solution.staircase_rank > 3) {
    figures.push_back(
        {"Highest rank", QString::number(solution.staircase_rank),
         "The solver went above rank 3 to escape a local minimum, or to solve the relaxation."});
  }
  if (result.solved) {
    figures.push_back({formatCount(solution.iterations, "iteration"), formatSeconds(solution.seconds),
                       "The solver's own time, to the verdict. Playback and plots do not count."});
  }
  return figures;
}

/// The same verdict, where it is about whole poses.
void restateForPoses(const Result& result, const Spectrum* spectrum, VerdictText& verdict) {
  const SolvedPoses& poses = result.solution.poses.value();
  const auto restate = [](QString& text) { text.replace("rotations", "poses").replace("Λ − R̃", "M − Λ"); };
  restate(verdict.headline.reason);
  restate(verdict.certificate.reason);
  if (poses.refinement)
    verdict.headline.reason += " That is before the refinement to χ², which is not proven.";
  verdict.theorem = {Tone::Neutral, "–", "It is about rotations alone. Turn off Whole Poses to see α_max."};
  verdict.theorem_figures.clear();

  std::vector<Figure>& figures = verdict.certificate_figures;
  for (Figure& figure : figures) restate(figure.explanation);
  figures.front().explanation = "The sum over all edges of κ ‖Rᵢ R̃ᵢⱼ − Rⱼ‖² + τ ‖tⱼ − tᵢ − Rᵢ t̃ᵢⱼ‖².";
  figures.back() = {"Margin",
                    spectrum != nullptr ? formatNumber(spectrum->critical_eigenvalue, 3) : "not known yet",
                    "The smallest eigenvalue of M − Λ, apart from those of turning the whole map. The "
                    "certificate fails once it is negative."};

  std::vector<Figure> own{
      {"χ²", formatNumber(poses.chi2, 7),
       "As g2o defines it, without the rejected edges. It is not the cost that is proven."}};
  if (const auto most = result.pose_analysis ? std::ranges::max(result.pose_analysis->position_uncertainties)
                                             : std::nullopt)
    own.push_back({"Position uncertainty", "up to " + toQString(lengthText(*most)),
                   "The error to expect of a position, seen from the first pose. An estimate."});
  if (const auto& error = result.reference_position_error) {
    own.push_back({"Position error", toQString(lengthText(error->rmse)) + " RMSE",
                   toQString("The distance from the reference after a rigid alignment. Median " +
                             lengthText(error->median) + ", largest " + lengthText(error->max) + ".")});
  }
  std::erase_if(verdict.other_figures, [](const Figure& figure) { return figure.name.contains("λ₂"); });
  verdict.other_figures.insert(verdict.other_figures.begin(), own.begin(), own.end());
}

Answer dataOf(const Document& document) {
  const std::shared_ptr<const DataCheck>& check = document.check();
  // The check of a running solve may cover some components only, so it can find fault but not clear the data.
  if (!document.result() && (!check || check->flagged_edges.empty())) {
    if (document.state() == Document::State::Idle)
      return {Tone::Neutral, "Not checked", "The check comes with a solve."};
    return {Tone::Neutral, "Checking…", "Each edge is tested against the others."};
  }
  if (!check) return {Tone::Caution, "Not checked", "The run ended first."};
  const QString title = toQString(check->summary.title);
  const QString detail = toQString(check->summary.detail);
  switch (check->consistency.status) {
    case ConsistencyStatus::Consistent:
      return {Tone::Good, "Consistent", title + ". " + detail};
    case ConsistencyStatus::Cleaned:
      return {Tone::Good, "Cleaned", title + ". " + detail};
    case ConsistencyStatus::Outliers:
      return {Tone::Bad, "Not as they are", title + ". " + detail};
    case ConsistencyStatus::Ambiguous:
      return {Tone::Caution, "Not everywhere", title + ". " + detail};
    case ConsistencyStatus::Unchecked:
      break;
  }
  return {Tone::Caution, title, detail};
}

/// Green would be taken for "right", which an optimum of doubtful data need not be.
void withholdGreen(VerdictText& verdict) {
  const auto withhold = [](Tone& tone) {
    if (tone == Tone::Good) tone = Tone::Neutral;
  };
  for (Answer* answer : {&verdict.headline, &verdict.theorem, &verdict.certificate}) withhold(answer->tone);
  for (Figure& figure : verdict.theorem_figures) withhold(figure.tone);
}

Answer headlineWithoutResult(const Document& document) {
  const std::vector<Step>& steps = document.timeline().run().steps;
  const QString progress =
      steps.empty() ? "Finding a start."
                    : QString("Iteration %1, objective %2.")
                          .arg(formatCount(steps.back().index), formatNumber(steps.back().objective, 6));
  switch (document.state()) {
    case Document::State::Running:
      return {Tone::Neutral, "Solving…", progress};
    case Document::State::Paused:
      return {Tone::Neutral, "Paused", progress};
    case Document::State::Judging:
      if (steps.empty()) return {Tone::Neutral, "Checking…", "Judging the rotations as they are."};
      return {Tone::Neutral, "Stopped", "Judging the best rotations so far…"};
    case Document::State::Idle:
      break;
  }
  return {Tone::Neutral, "No verdict", document.problem() ? "Press Run to solve." : "No scene is open."};
}

VerdictText textWithoutMeasurements(const Problem& problem) {
  VerdictText text{
      .headline = {Tone::Neutral, "No verdict", "There is nothing to solve."},
      .data = {Tone::Neutral, "Not checked",
               problem.hasOnlyPairs() ? "The file has pairs but no rotations." : "The file has no edges."}};
  text.theorem = text.certificate = {Tone::Neutral, "–", text.headline.reason};
  if (!problem.hasOnlyPairs()) return text;
  const ComponentBounds& bounds = problem.bounds->components.front();
  text.headline.reason +=
      QString(" On %1, α_max is %2 and α_sharp %3.")
          .arg(problem.bounds->components.size() > 1 ? "the largest component" : "this graph",
               estimateText(formatAngle(bounds.alpha_max_rad), bounds.alpha_max_converged),
               estimateText(formatAngle(bounds.alpha_sharp_rad), bounds.alpha_sharp_converged));
  return text;
}

}  // namespace

VerdictText verdictTextOf(const Document& document) {
  if (document.problem() && !document.problem()->isSolvable())
    return textWithoutMeasurements(*document.problem());
  if (!document.result()) return {.headline = headlineWithoutResult(document), .data = dataOf(document)};
  const Result& result = *document.result();
  const ComponentAnalysis& component = decidingComponent(result.analysis.value());
  VerdictText verdict{headlineOf(result),
                      theoremOf(result, component),
                      theoremFigures(component),
                      certificateOf(result),
                      certificateFigures(result, document.spectrum().get()),
                      {},
                      otherFigures(result),
                      dataOf(document)};
  if (result.solution.poses) {
    restateForPoses(result, document.spectrum().get(), verdict);
  } else if (!document.origin().synth && isPoseGraph(document.problem()->scene())) {
    verdict.headline.reason += " The positions are only fitted to the rotations.";
  }
  if (verdict.data.tone != Tone::Good) withholdGreen(verdict);
  if (const auto step = document.shownStep()) {
    verdict.caveat =
        "This verdict is for the final result. The scene shows iteration " + formatCount(*step) + ".";
  }
  return verdict;
}

}  // namespace rotascope::ui
