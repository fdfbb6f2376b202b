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

QString doubtText(const Certificate& certificate) {
  switch (certificate.doubt.value_or(Doubt::Interrupted)) {
    case Doubt::NotStationary:
      return "The rotations are not at rest: a small turn would still lower the cost.";
    case Doubt::NegativeEigenvalue:
      return "Λ − R̃ has a negative eigenvalue. Either this is a local minimum, or the relaxation is not "
             "tight.";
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
    if (!solution.robust) return {Tone::Good, "Proven optimal", "No rotations fit the measurements better."};
    return {Tone::Good, "Optimal as reweighted",
            formatCount(solution.robust->rejected_edges.size(), "edge") +
                " rejected. The proof is for the final weights, not for the robust problem."};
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
  const bool local = result.settings && result.settings->solver != solvers().front().name;
  return {
      Tone::Caution, "Not certified",
      "Better rotations may exist." + QString(local ? " The default solver can leave a local minimum." : "")};
}

Answer theoremOf(const Result& result, const ComponentAnalysis& component) {
  const bool by_cycle = component.cycle_bound_rad && !component.withinAlphaMax();
  const QString bound = by_cycle ? "π/n, the bound for a cycle (Theorem 4.2)" : "α_max (Theorem 4.1)";
  const bool several = result.analysis.components.size() > 1;
  const QString where = several ? " The figures are those of a component of " +
                                      formatCount(component.cameras.size(), "camera") + "."
                                : "";
  if (!component.withinTheoremBound()) {
    const bool certified = result.solution.certificate.status == Status::Certified;
    return {Tone::Neutral, "No",
            "The largest residual exceeds " + bound + ". The bound is only a shortcut: " +
                (certified ? "the certificate does not need it." : "failing it proves nothing.") + where};
  }
  if (!component.stationary) {
    return {Tone::Neutral, "No",
            "The residuals are within " + bound + ", but that counts only for rotations at rest." + where};
  }
  return {Tone::Good, "Yes", "Every residual is within " + bound + "." + where};
}

Answer certificateOf(const Certificate& certificate) {
  if (certificate.status == Status::Certified && certificate.proof) {
    return {Tone::Good, "Yes",
            "No rotations can cost less than the lower bound, and the cost meets it. Proven by " +
                toQString(proofText(*certificate.proof)) + "."};
  }
  if (certificate.status == Status::DualityGap) {
    const QString rank =
        certificate.relaxation_rank ? QString(" at rank %1").arg(*certificate.relaxation_rank) : "";
    return {Tone::Caution, "No",
            "The relaxation is solved" + rank + ", and lies below the cost. The optimum is between the two."};
  }
  return {Tone::Caution, "No", doubtText(certificate)};
}

std::vector<Figure> theoremFigures(const ComponentAnalysis& component) {
  std::vector<Figure> figures{
      {"Largest residual", formatAngle(component.max_residual_rad),
       "An edge's residual is the angle between its measurement and the solved rotations."}};
  const auto add_test = [&](const QString& name, const QString& value, const QString& explanation, bool met) {
    const bool holds = met && component.stationary;
    figures.push_back(
        {name, value, explanation, holds ? "holds" : "fails", holds ? Tone::Good : Tone::Neutral});
  };
  add_test("α_max", formatAngle(component.alpha_max_rad),
           "Theorem 4.1: rotations at rest are optimal if no residual exceeds this angle. It grows with the "
           "graph's connectivity λ₂, and falls with its largest degree d_max.",
           component.withinAlphaMax());
  if (const auto bound = component.cycle_bound_rad) {
    add_test("π/n", formatAngle(*bound), "Theorem 4.2: the same for a cycle of n cameras.",
             component.max_residual_rad <= *bound);
  }
  add_test("α_sharp", formatAngle(component.alpha_sharp_rad),
           "A sharper bound of the same kind. It does not collapse when a few cameras have few edges.",
           component.withinAlphaSharp());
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
      {"Lower bound", formatNumber(certificate.lower_bound, 7),
       "Proven: no rotations cost less. A result is certified when its cost is within " +
           formatNumber(certificate.tolerance, 2) + " of this."}};
  if (const auto estimate = certificate.estimated_lower_bound) {
    figures.push_back(
        {"Estimated bound", formatNumber(*estimate, 7), "From an iterative eigensolver. Not proven."});
  }
  if (certificate.status != Status::Certified) {
    figures.push_back({"Smallest eigenvalue", formatNumber(result.analysis.min_eigenvalue, 3),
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
  const Connectivity& connectivity = result.analysis.components.front().connectivity;
  std::vector<Figure> figures;
  if (result.analysis.components.size() > 1) {
    figures.push_back({"Components", formatCount(result.analysis.components.size()),
                       "Parts that no edge connects. Each is solved alone; costs and bounds are summed."});
  }
  figures.push_back({"Connectivity λ₂", formatNumber(connectivity.fiedler, 3),
                     "The Fiedler value of the largest component: the second eigenvalue of its Laplacian. "
                     "Its largest degree d_max is " +
                         formatNumber(connectivity.max_degree) + "."});
  if (const auto& error = result.reference_error) {
    figures.push_back({"Reference error", formatAngle(error->median_rad) + " median",
                       "The angle from the reference rotations after alignment, over " +
                           formatCount(error->compared, "camera") + ". Mean " + formatAngle(error->mean_rad) +
                           ", largest " + formatAngle(error->max_rad) + "."});
  }
  if (solution.staircase_rank > 3) {
    figures.push_back({"Highest rank", QString::number(solution.staircase_rank),
                       "The solver went above rank 3 to leave a local minimum, or to solve the relaxation."});
  }
  if (result.settings) {
    figures.push_back({formatCount(solution.iterations, "iteration"), formatSeconds(solution.seconds),
                       "The solver's own time, to the verdict. Playback and plots do not count."});
  }
  return figures;
}

QString caveatOf(const Result& result) {
  const std::size_t count = result.suspected_outliers;
  if (count == 0 || result.solution.robust || result.solution.certificate.status != Status::Certified)
    return {};
  return "Optimal is not the same as correct: " + formatCount(count, "edge") +
         (count == 1 ? " looks like an outlier." : " look like outliers.");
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

}  // namespace

VerdictText verdictTextOf(const Document& document) {
  if (!document.result()) return {.headline = headlineWithoutResult(document)};
  const Result& result = *document.result();
  const ComponentAnalysis& component = decidingComponent(result.analysis);
  VerdictText verdict{headlineOf(result),
                      theoremOf(result, component),
                      theoremFigures(component),
                      certificateOf(result.solution.certificate),
                      certificateFigures(result, document.spectrum().get()),
                      caveatOf(result),
                      otherFigures(result)};
  if (const auto step = document.shownStep()) {
    verdict.caveat =
        "This verdict is for the final result. The scene shows iteration " + formatCount(*step) + ".";
  } else {
    verdict.suggests_robust = !verdict.caveat.isEmpty();
  }
  return verdict;
}

}  // namespace rotascope::ui
