#include "rotascope/report/text.h"

#include <algorithm>
#include <array>

#include "rotascope/diagnosis/data_findings.h"
#include "rotascope/duality/angle_bounds.h"
#include "rotascope/layout/layout.h"
#include "rotascope/report/detail/figures.h"
#include "rotascope/scene/wording.h"

namespace rotascope {
namespace {

constexpr std::size_t kLineWidth = 100;
constexpr std::size_t kLabelWidth = 20;
constexpr std::size_t kWorstListed = 10;

std::string padded(std::string text, std::size_t width) {
  text.append(std::max(width, columnsOf(text) + 1) - columnsOf(text), ' ');
  return text;
}

/// Builds the lines of a report.
class Page {
 public:
  void blank() { text_ += '\n'; }

  /// Wraps the body, indented to the width of the lead.
  void paragraph(std::string_view lead, std::string_view body) {
    const std::string words = printable(body);
    const std::size_t indent = columnsOf(lead);
    std::size_t column = indent;
    text_ += lead;
    for (std::size_t at = 0; at < words.size();) {
      const std::string_view word = std::string_view(words).substr(at, words.find(' ', at) - at);
      if (at > 0 && column + 1 + columnsOf(word) > kLineWidth) {
        text_.append("\n").append(column = indent, ' ');
      } else if (at > 0) {
        text_ += ' ';
        ++column;
      }
      text_ += word;
      column += columnsOf(word);
      at += word.size() + 1;
    }
    blank();
  }

  void figure(std::string_view label, std::string_view value) {
    paragraph(padded(std::string("  ").append(label), kLabelWidth), value);
  }

  std::string take() { return std::move(text_); }

 private:
  std::string text_;
};

std::string secondsText(double seconds) {
  return seconds < 0.9995 ? numberText(1000 * seconds, 3) + " ms"
                          : numberText(seconds, seconds < 999 ? 3 : 6) + " s";
}

void addHeading(const Source& source, const CameraGraph& graph, std::size_t components, Page& page) {
  page.paragraph("", source.file + ": " + countText(graph.cameraCount(), "camera") + ", " +
                         countText(graph.edgeCount(), "edge") + ", " + countText(components, "component"));
  page.blank();
}

const char* doubtText(Doubt doubt, bool of_poses) {
  switch (doubt) {
    case Doubt::NotStationary:
      return of_poses ? "the poses are not at a minimum" : "the rotations are not at a minimum";
    case Doubt::NegativeEigenvalue:
      return of_poses ? "M − Λ has a negative eigenvalue" : "Λ − R̃ has a negative eigenvalue";
    case Doubt::ProofTooLarge:
      return "no proof fits in time and memory";
    case Doubt::Rounding:
      return "rounding errors could exceed the tolerance";
    case Doubt::Interrupted:
      return "the run ended before there was a proof";
  }
  return {};
}

/// What follows the count of iterations.
const char* endingText(Ending ending) {
  switch (ending) {
    case Ending::Converged:
      return "";
    case Ending::IterationLimit:
      return ", ended at its iteration limit";
    case Ending::TimeLimit:
      return ", ended at the time limit";
    case Ending::Stopped:
      return ", interrupted";
  }
  return {};
}

std::string verdictText(const Report& report) {
  const Certificate& certificate = report.solution.certificate;
  const bool of_poses = report.solution.poses.has_value();
  if (certificate.proof) {
    return std::string("Certified: the global optimum") +
           (of_poses && !report.solution.robust ? " of the whole poses" : "") +
           (report.solution.robust ? " of the final weighted problem (not of the robust one)" : "") +
           ", proven by " + std::string(proofText(*certificate.proof, of_poses)) + ".";
  }
  if (certificate.doubt) {
    return std::string("Not certified: ") + doubtText(*certificate.doubt, of_poses) +
           (report.comparison && report.comparison->standing == Standing::WithinNoise
                ? ". But the result is within the noise of the proven optimum."
                : ".");
  }
  return "Duality gap: not certified. The relaxation is solved, at rank " +
         std::to_string(certificate.relaxation_rank.value_or(0)) + ", and lies below the best " +
         (of_poses ? "poses" : "rotations") + " found.";
}

/// For λ₂, μ₂ and the angles from them, which the eigensolver approaches from above.
std::string estimateText(const std::string& value, bool converged) {
  return converged ? value : "at most " + value;
}

std::string dataText(const Scene& scene, const Solution& solution) {
  if (!solution.consistency) return "Data not checked: the run ended first.";
  const DataSummary summary =
      summariseData(scene, *solution.consistency, solution.robust ? &*solution.robust : nullptr);
  const std::size_t trusted = scene.trusted_edges.size();
  return "Data: " + std::string(nameOf(solution.consistency->status)) + ". " + summary.title + ". " +
         summary.detail +
         (trusted > 0 ? " The check takes " + countText(trusted, "trusted edge") + " to be true." : "");
}

void addBounds(const Analysis& analysis, Page& page) {
  const ComponentAnalysis& largest = analysis.components[0];
  std::size_t edges = 0;
  for (const ComponentAnalysis& component : analysis.components) edges += component.edges.size();
  const std::string which = std::string(analysis.components.size() > 1 ? ", in the largest component" : "") +
                            (edges < analysis.residuals_rad.size() ? ", without the rejected edges" : "");
  // Away from a minimum a test proves nothing, and must not read as if it did.
  const std::string met = largest.stationary ? "holds" : "met, which counts only at a minimum";
  const auto bound = [&](double bound_rad, bool converged) {
    const std::string outcome = largest.max_residual_rad > bound_rad ? "exceeded"
                                : converged                          ? met
                                                                     : "may hold";
    return estimateText(degreesText(bound_rad), converged) + ", " + outcome + which;
  };
  page.figure("α_max", bound(largest.alpha_max_rad, largest.connectivity.fiedler_converged));
  if (largest.cycle_bound_rad) page.figure("Cycle bound", bound(*largest.cycle_bound_rad, true));
  page.figure("α_sharp", bound(largest.alpha_sharp_rad, largest.connectivity.normalized_fiedler_converged));
  if (largest.edge_test_holds) page.figure("Edge test", (*largest.edge_test_holds ? met : "fails") + which);
  page.figure("λ_min(Λ − R̃)", numberText(analysis.min_eigenvalue, 7) + " (an estimate)");
}

/// A rejected edge has a large residual by design, which says nothing about the fit.
std::string largestResidualText(const Report& report) {
  std::string text = degreesText(detail::maxResidualRad(report));
  const std::optional<RobustResult>& robust = report.solution.robust;
  if (!robust || robust->rejected_edges.empty() || robust->rejected_edges.size() == report.graph.edgeCount())
    return text;
  std::vector<double> residuals_rad = residualAnglesRad(report.graph, report.solution.world_from_camera);
  for (const EdgeIndex e : robust->rejected_edges) residuals_rad[e] = 0;
  return text + ", and " + degreesText(std::ranges::max(residuals_rad)) + " without the rejected edges";
}

void addPoseFigures(const Report& report, const SolvedPoses& poses, Page& page) {
  std::string chi2 = numberText(poses.chi2, 10);
  if (const std::optional<Refinement>& refinement = poses.refinement) {
    chi2 += ", refined from " + numberText(refinement->start_chi2, 7) + " in " +
            countText(refinement->iterations, "step") +
            (refinement->converged ? "" : ", without converging") + ". This last step is not proven";
  }
  page.figure("χ²", chi2);
  if (const auto most = report.pose_analysis ? std::ranges::max(report.pose_analysis->position_uncertainties)
                                             : std::nullopt)
    page.figure("Uncertainty", "up to " + lengthText(*most) + ", seen from the first pose (an estimate)");
  if (const auto& error = report.reference_position_error)
    page.figure("Position error", "RMSE " + lengthText(error->rmse) + ", median " +
                                      lengthText(error->median) + ", max " + lengthText(error->max) +
                                      ", over " + countText(error->compared, "pose"));
}

void addFigures(const Report& report, Page& page) {
  const Solution& solution = report.solution;
  const Certificate& certificate = solution.certificate;
  const char* weights = solution.robust                                 ? " (final robust weights)"
                        : report.settings.weights == Weights::Precision ? " (precision weights)"
                        : report.settings.weights == Weights::File      ? " (the file's weights)"
                                                                        : "";
  page.figure("Cost", numberText(certificate.cost, 10) + weights);
  page.figure("Lower bound", numberText(certificate.lower_bound, 10) + " (proven)");
  page.figure("Gap", numberText(certificate.cost - certificate.lower_bound, 3) + " (the tolerance is " +
                         numberText(certificate.tolerance, 3) + ")");
  if (certificate.estimated_lower_bound) {
    page.figure("Estimated bound",
                numberText(*certificate.estimated_lower_bound, 10) + " (an estimate, not proven)");
  }
  page.figure("Largest residual", largestResidualText(report));
  if (solution.poses) addPoseFigures(report, *solution.poses, page);
  if (report.analysis && !solution.poses) addBounds(*report.analysis, page);
  if (const auto& error = report.reference_error) {
    page.figure("Reference error", "median " + degreesText(error->median_rad) + ", mean " +
                                       degreesText(error->mean_rad) + ", max " + degreesText(error->max_rad) +
                                       ", over " + countText(error->compared, "camera"));
  }
  if (report.solved) {
    page.figure(
        "Solver",
        report.settings.solver + ", " + countText(solution.iterations, "iteration") +
            (solution.staircase_rank > 3 ? ", up to rank " + std::to_string(solution.staircase_rank) : "") +
            endingText(solution.ending));
  }
  page.figure("Time",
              secondsText(report.source.load_seconds) + " to load, " + secondsText(solution.seconds) +
                  (report.solved ? " to solve and judge, " : " to judge, ") +
                  secondsText(solution.check_seconds + report.analysis_seconds + report.diagnosis_seconds) +
                  " to check and explain");
}

void listFindings(std::span<const Finding> findings, bool robust, const OptionAdvice& advice, Page& page) {
  if (findings.empty()) return;
  page.blank();
  page.paragraph("", "Findings, most important first:");
  for (std::size_t k = 0; k < findings.size(); ++k) {
    const Finding& finding = findings[k];
    page.paragraph(padded(std::string("  ").append(std::to_string(k + 1)) + ".", 5),
                   finding.title + " [" + std::string(nameOf(finding.severity)) + "]");
    std::string detail = finding.detail;
    const auto advise = [&](std::string_view sentence) { detail.append(" ").append(sentence); };
    for (const Remedy& remedy : finding.remedies) {
      if (std::holds_alternative<SolveRobustly>(remedy.action))
        advise(robust ? advice.free_robust_scale : advice.solve_robustly);
      if (std::holds_alternative<UseFileWeights>(remedy.action)) advise(advice.use_file_weights);
      if (std::holds_alternative<SolveGlobally>(remedy.action)) advise(advice.solve_globally);
    }
    page.paragraph("     ", detail);
  }
}

/// Lists angles with their cameras' or edges' labels, largest first.
template <typename Label>
void addList(const std::string& title, std::vector<std::pair<double, std::uint32_t>> angles_rad,
             Listing listing, const OptionAdvice& advice, const Label& label, Page& page) {
  if (angles_rad.empty()) return;
  std::ranges::sort(angles_rad, std::greater());
  const bool cut = listing == Listing::Worst && angles_rad.size() > kWorstListed;
  page.blank();
  page.paragraph("", cut ? title + " (the worst " + std::to_string(kWorstListed) + " of " +
                               std::to_string(angles_rad.size()) + "; " + std::string(advice.list_all) + "):"
                         : title + ":");
  if (cut) angles_rad.resize(kWorstListed);
  for (const auto& [angle_rad, index] : angles_rad) {
    page.paragraph(padded(std::string("  ").append(degreesText(angle_rad)), 12), label(index));
  }
}

std::string row(std::initializer_list<std::string> cells) {
  constexpr std::array<std::size_t, 9> kWidths{15, 12, 9, 10, 17, 14, 12, 10, 0};
  std::string text;
  std::size_t column = 0;
  for (const std::string& cell : cells) text += padded(printable(cell), kWidths.at(column++));
  text.back() = '\n';
  return text;
}

}  // namespace

std::string toText(const Scene& scene, const Report& report, Listing listing, const OptionAdvice& advice) {
  Page page;
  addHeading(report.source, report.graph, detail::componentCount(report), page);
  // A reader who stops after one line must not take "certified" for "right".
  const bool data_pass = report.solution.consistency && report.solution.consistency->passes();
  if (!data_pass) page.paragraph("", dataText(scene, report.solution));
  page.paragraph("", verdictText(report));
  if (data_pass) page.paragraph("", dataText(scene, report.solution));
  page.blank();
  addFigures(report, page);
  if (const auto& diagnosis = report.diagnosis) {
    page.blank();
    page.paragraph("", diagnosis->title + ". " + diagnosis->detail);
    listFindings(diagnosis->findings, report.solution.robust.has_value(), advice, page);
  }
  if (const auto& consistency = report.solution.consistency) {
    std::vector<std::pair<double, EdgeIndex>> suspects;
    const std::span<const EdgeIndex> rejected =
        report.solution.robust ? report.solution.robust->rejected_edges : std::span<const EdgeIndex>();
    for (const SuspectEdge& suspect : consistency->suspect_edges) {
      if (!std::ranges::binary_search(rejected, suspect.edge))
        suspects.emplace_back(suspect.miss_rad, suspect.edge);
    }
    addList(
        "Suspect edges, by their miss", std::move(suspects), listing, advice,
        [&](EdgeIndex e) { return edgeText(scene, e); }, page);
  }
  if (const auto& robust = report.solution.robust) {
    std::vector<std::pair<double, EdgeIndex>> rejected;
    for (const EdgeIndex e : robust->rejected_edges) rejected.emplace_back(detail::residualRad(report, e), e);
    addList(
        "Rejected edges, by their residual", std::move(rejected), listing, advice,
        [&](EdgeIndex e) { return edgeText(scene, e); }, page);
  }
  if (const auto& error = report.reference_error) {
    std::vector<std::pair<double, CameraIndex>> errors;
    for (CameraIndex camera = 0; camera < error->errors_rad.size(); ++camera) {
      if (const auto& error_rad = error->errors_rad[camera]) errors.emplace_back(*error_rad, camera);
    }
    addList(
        "Cameras' errors against the reference", std::move(errors), listing, advice,
        [&](CameraIndex camera) { return scene.cameraLabel(camera); }, page);
  }
  return page.take();
}

std::string toText(const Scene& scene, const Survey& survey) {
  Page page;
  addHeading(survey.source, survey.graph, survey.component_sizes.size(), page);
  const Connectivity& connectivity = survey.connectivity;
  page.figure("Format",
              survey.source.format + (scene.has_measurements ? "" : ", with pairs but no rotations"));
  if (survey.component_sizes.size() > 1) {
    page.figure("Largest component",
                countText(survey.component_sizes[0], "camera") + "; the next four figures are its own");
  }
  page.figure("Degrees",
              numberText(connectivity.min_degree, 7) + " to " + numberText(connectivity.max_degree, 7));
  page.figure("Fiedler value λ₂",
              estimateText(numberText(connectivity.fiedler, 7), connectivity.fiedler_converged));
  page.figure("α_max", estimateText(degreesText(alphaMaxRad(connectivity.fiedler, connectivity.max_degree)),
                                    connectivity.fiedler_converged));
  page.figure("α_sharp", estimateText(degreesText(alphaSharpRad(connectivity.normalized_fiedler)),
                                      connectivity.normalized_fiedler_converged));
  page.figure("Weak links", countText(survey.bridges, "bridge") + ", " +
                                countText(survey.articulation_cameras, "articulation camera"));
  std::vector<std::string> holds;
  const auto count = [&](std::size_t number, std::string_view noun) {
    if (number > 0) holds.push_back(countText(number, noun));
  };
  count(detail::knownCount(scene.file_rotations), "rotation");
  count(detail::knownCount(scene.reference_rotations), "reference rotation");
  count(detail::knownCount(scene.positions), "position");
  count(scene.points.size(), "point");
  if (!scene.camera_names.empty()) holds.emplace_back("camera names");
  if (isAvailable(scene, Placement::Translations)) holds.emplace_back("relative translations");
  if (!scene.file_weights.empty()) holds.emplace_back("weights");
  if (!holds.empty()) page.figure("Also holds", listText(holds, holds.size()));
  listFindings(survey.findings, false, {}, page);
  return page.take();
}

std::string tableHeader() {
  return row({"status", "data", "cameras", "edges", "cost", "max residual", "α_max", "solve", "file"});
}

std::string tableRow(const Report& report) {
  const Solution& solution = report.solution;
  return row({std::string(nameOf(solution.certificate.status)),
              solution.consistency ? std::string(nameOf(solution.consistency->status)) : "-",
              std::to_string(report.graph.cameraCount()), std::to_string(report.graph.edgeCount()),
              numberText(solution.certificate.cost, 10), degreesText(detail::maxResidualRad(report)),
              report.analysis ? (report.analysis->components[0].connectivity.fiedler_converged ? "" : "≤") +
                                    degreesText(report.analysis->components[0].alpha_max_rad)
                              : "-",
              secondsText(solution.seconds), report.source.file});
}

std::string failureRow(std::string_view file) {
  return row({"error", "-", "-", "-", "-", "-", "-", "-", std::string(file)});
}

std::string printable(std::string_view text) {
  std::string safe(text);
  for (std::size_t k = 0; k < safe.size(); ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    if (byte < 0x20 || byte == 0x7F) safe[k] = '?';
    // U+0080 to U+009F, the second set of control characters.
    if (k > 0 && text[k - 1] == '\xC2' && byte >= 0x80 && byte < 0xA0) safe[k - 1] = safe[k] = '?';
  }
  return safe;
}

}  // namespace rotascope
