#include <algorithm>
#include <limits>

#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/diagnosis/detail/finding_parts.h"
#include "rotascope/diagnosis/structure.h"
#include "rotascope/diagnosis/suggestions.h"
#include "rotascope/graph/components.h"
#include "rotascope/graph/edge_sets.h"
#include "rotascope/graph/facts.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/quantile.h"

namespace rotascope::detail {
namespace {

/// A camera is weak with at most this share of the median degree.
constexpr double kWeakShareOfMedianDegree = 0.75;

/// The component whose α_max is explained: the largest in which the theorem fails, or else the largest.
struct Subject {
  const ComponentAnalysis& figures;
  CameraGraph graph;
  bool has_suspects = false;
  bool has_residuals = true;

  bool boundFails() const { return !figures.withinTheoremBound(); }

  /// λ₂ can barely exceed d_min. Where it comes close, a few cameras limit it, and otherwise a wider cut
  /// does.
  bool limitedByDegree() const {
    return figures.connectivity.fiedler >= 0.5 * figures.connectivity.min_degree;
  }

  /// Whether a few changes could bring α_max within reach of the residuals, or are quickly tried. On a large
  /// pose graph it is a thousand times too small, and the search would take many times as long as the solve.
  bool isWorthSuggestions() const {
    constexpr std::size_t kFewCameras = 64;
    constexpr double kReach = 5;
    const bool in_reach =
        !has_residuals || (boundFails() && figures.max_residual_rad <= kReach * figures.alpha_max_rad);
    // Where edges are suspect, they are what to mend first.
    return !has_suspects && figures.connectivity.fiedler_converged &&
           (graph.cameraCount() <= kFewCameras || in_reach);
  }

  double medianDegree() const { return medianOf({graph.degrees().begin(), graph.degrees().end()}); }

  std::string limitsText() const {
    const Connectivity& connectivity = figures.connectivity;
    const std::string at_most = connectivity.fiedler_converged ? "" : "at most ";
    return "α_max is " + at_most + degreesText(figures.alpha_max_rad) + " because λ₂ " +
           (at_most.empty() ? "= " : "≤ ") + numberText(connectivity.fiedler, 3) +
           " stands against d_max = " + numberText(connectivity.max_degree) + ".";
  }
};

Subject chooseSubject(const GraphEvidence& evidence) {
  const std::span<const ComponentAnalysis> components = evidence.components;
  auto chosen = std::ranges::find_if_not(components, &ComponentAnalysis::withinTheoremBound);
  if (chosen == components.end()) chosen = components.begin();
  if (chosen->edges.size() == evidence.graph.edgeCount() &&
      chosen->cameras.size() == evidence.graph.cameraCount())
    return {*chosen, evidence.graph};
  EdgeMask own(evidence.graph.edgeCount());
  for (const EdgeIndex e : chosen->edges) own[e] = 1;
  return {*chosen, splitComponents(subgraph(evidence.graph, own))[0].graph};
}

std::vector<std::uint32_t> inWholeGraph(std::vector<std::uint32_t> own,
                                        std::span<const std::uint32_t> whole) {
  for (std::uint32_t& index : own) index = whole[index];
  return own;
}

/// Only where their degrees are what holds λ₂ down, and lie clearly below the others'.
std::optional<Finding> findWeakCameras(const GraphEvidence& evidence, const Subject& subject) {
  const Connectivity& connectivity = subject.figures.connectivity;
  const double weak_degree = kWeakShareOfMedianDegree * subject.medianDegree();
  if (!connectivity.fiedler_converged || !subject.limitedByDegree() || connectivity.min_degree > weak_degree)
    return std::nullopt;
  // Without residuals there is no angle to reach, and the first gain is enough.
  const double enough_rad = subject.boundFails() || !subject.has_residuals
                                ? 1.1 * subject.figures.max_residual_rad
                                : std::numeric_limits<double>::max();
  const std::optional<CamerasToDrop> drop =
      subject.isWorthSuggestions()
          ? suggestCamerasToDrop(subject.graph, connectivity, weak_degree, enough_rad, evidence.stop)
          : std::nullopt;
  const std::span<const double> degrees = subject.graph.degrees();
  std::vector<CameraIndex> weak = drop ? drop->cameras : weakestCameras(subject.graph, weak_degree);
  if (weak.size() > degrees.size() / 5) return std::nullopt;
  // A short list is easier to read in its own order.
  if (weak.size() > 8)
    std::ranges::stable_sort(weak, {}, [&](CameraIndex camera) { return degrees[camera]; });

  Finding finding{
      .kind = FindingKind::WeakCameras,
      .severity = subject.boundFails() && subject.limitedByDegree() ? Severity::Caution : Severity::Note,
      .cameras = inWholeGraph(weak, subject.figures.cameras)};
  const bool one = weak.size() == 1;
  finding.title = one ? "Camera " + evidence.scene.cameraLabel(finding.cameras[0]) + " is weakly connected"
                      : countText(weak.size(), "camera") + " are weakly connected";
  if (!one) finding.detail = "They are " + camerasText(evidence.scene, finding.cameras) + ". ";
  finding.detail +=
      subject.limitsText() + " λ₂ cannot much exceed d_min = " + numberText(connectivity.min_degree) + ".";
  if (drop) {
    finding.alpha_max_after_rad = drop->alpha_max_rad;
    const Edit removal = DisableCameras{finding.cameras};
    finding.remedies.push_back({describe(removal, evidence.scene), removal});
    if (evidence.solved == nullptr || !evidence.solved->tryWithout(removal, finding)) {
      finding.detail += std::string(one ? " Without it" : " Without them") + ", α_max is " +
                        degreesText(drop->alpha_max_rad) + ".";
    }
    if (finding.makes_theorem_hold) finding.severity = Severity::Caution;
  }
  return finding;
}

Finding describeCut(const GraphEvidence& evidence, const Subject& subject) {
  const Connectivity& connectivity = subject.figures.connectivity;
  const Cut cut = fiedlerCut(subject.graph, connectivity.fiedler_vector);
  const bool narrow = !subject.limitedByDegree();
  Finding finding{.kind = FindingKind::Bottleneck,
                  .severity = narrow && subject.boundFails() ? Severity::Caution : Severity::Note,
                  .cameras = inWholeGraph(cut.smaller_side, subject.figures.cameras),
                  .edges = inWholeGraph(cut.crossing_edges, subject.figures.edges)};
  finding.title = (narrow ? "A bottleneck of " : "The weakest cut has ") +
                  countText(finding.edges.size(), "edge") + (narrow ? " limits α_max" : "");
  finding.detail = "The Fiedler vector splits " + countText(cut.smaller_side.size(), "camera") +
                   " from the rest, across " + edgesText(evidence.scene, finding.edges) + ". " +
                   subject.limitsText() +
                   " The smallest degree, d_min = " + numberText(connectivity.min_degree) +
                   (narrow                           ? ", would allow a λ₂ over twice as large."
                    : connectivity.fiedler_converged ? ", leaves λ₂ little room to grow."
                                                     : ", bounds λ₂ too.");
  constexpr double kHubOverMedianDegree = 4;
  if (const double median = subject.medianDegree();
      connectivity.max_degree >= kHubOverMedianDegree * median) {
    const auto hub = std::ranges::max_element(subject.graph.degrees()) - subject.graph.degrees().begin();
    finding.detail += " The largest degree, at camera " +
                      evidence.scene.cameraLabel(subject.figures.cameras[hub]) +
                      ", is far above the median of " + numberText(median) + ", and α_max falls as it rises.";
  }
  return finding;
}

std::optional<Finding> findPairs(const GraphEvidence& evidence, const Subject& subject) {
  if (!subject.isWorthSuggestions()) return std::nullopt;
  const std::optional<PairsToMeasure> suggestion =
      suggestPairsToMeasure(subject.graph, subject.figures.connectivity, evidence.stop);
  if (!suggestion) return std::nullopt;
  Finding finding{.kind = FindingKind::PairsToMeasure, .alpha_max_after_rad = suggestion->alpha_max_rad};
  AddEdges addition{.weight = suggestion->weight};
  std::vector<std::string> names;
  for (const CameraPair& own : suggestion->pairs) {
    const CameraPair pair{subject.figures.cameras[own.i], subject.figures.cameras[own.j]};
    addition.pairs.push_back(pair);
    names.push_back(pairText(evidence.scene, pair.i, pair.j));
    addCameras(pair.i, pair.j, finding);
  }
  finding.title = "Measuring " + countText(names.size(), "more pair") + " would raise α_max to " +
                  degreesText(suggestion->alpha_max_rad);
  finding.detail = "It is " + degreesText(subject.figures.alpha_max_rad) +
                   " now. If their views overlap, measure " + listText(names, names.size()) + " next.";
  const PartialRotations& reference = evidence.scene.reference_rotations;
  if (!reference.empty() && std::ranges::all_of(finding.cameras, [&](CameraIndex camera) {
        return reference[camera].has_value();
      })) {
    finding.remedies.push_back({"Simulate from the reference", addition});
  }
  return finding;
}

void addWeakLinks(const GraphEvidence& evidence, std::vector<Finding>& findings) {
  EdgeMask analysed(evidence.graph.edgeCount());
  for (const ComponentAnalysis& component : evidence.components) {
    for (const EdgeIndex e : component.edges) analysed[e] = 1;
  }
  const std::vector<EdgeIndex> whole_indices = edgesIn(analysed);
  WeakLinks links = findWeakLinks(
      whole_indices.size() == analysed.size() ? evidence.graph : subgraph(evidence.graph, analysed));
  links.bridges = inWholeGraph(std::move(links.bridges), whole_indices);
  if (const std::size_t count = links.bridges.size(); count > 0) {
    findings.push_back(
        {.kind = FindingKind::Bridges,
         .severity = Severity::Caution,
         .title = count == 1 ? "Edge " + edgeText(evidence.scene, links.bridges[0]) + " is a bridge"
                             : countText(count, "edge") + " are bridges",
         .detail = "A bridge lies on no loop, so at the optimum its residual is zero however wrong it is. It "
                   "cannot be checked, and its error turns everything behind it." +
                   (count == 1 ? "" : " They are " + edgesText(evidence.scene, links.bridges) + "."),
         .edges = links.bridges});
  }
  if (const std::size_t count = links.articulation_cameras.size(); count > 0) {
    findings.push_back(
        {.kind = FindingKind::ArticulationCameras,
         .title = count == 1 ? "One camera holds the graph together"
                             : countText(count, "camera") + " each hold the graph together",
         .detail = "Losing an articulation camera splits the graph, since no loop passes around it: " +
                   camerasText(evidence.scene, links.articulation_cameras) + ".",
         .cameras = links.articulation_cameras});
  }
}

Finding describeComponents(const GraphEvidence& evidence) {
  const std::span<const ComponentAnalysis> components = evidence.components;
  Finding finding{.kind = FindingKind::Components,
                  .severity = Severity::Caution,
                  .title = "The graph falls into " + countText(components.size(), "component"),
                  .remedies = {{"Keep the largest", KeepComponent{components[0].cameras[0]}}}};
  for (std::size_t k = 1; k < components.size(); ++k) {
    finding.cameras.insert(finding.cameras.end(), components[k].cameras.begin(), components[k].cameras.end());
  }
  finding.detail =
      "Each is solved on its own, and nothing says how one is turned against another. The largest has " +
      countText(components[0].cameras.size(), "camera") + ". Outside it are " +
      camerasText(evidence.scene, finding.cameras) + ".";
  return finding;
}

}  // namespace

void addGraphFindings(const GraphEvidence& evidence, std::vector<Finding>& findings) {
  if (evidence.components.size() > 1) findings.push_back(describeComponents(evidence));
  addWeakLinks(evidence, findings);
  throwIfStopped(evidence.stop);
  // The rest is about α_max.
  if (evidence.solved != nullptr && evidence.solved->solution.poses) return;
  Subject subject = chooseSubject(evidence);
  subject.has_residuals = evidence.solved != nullptr;
  if (evidence.solved != nullptr) {
    const std::optional<Consistency>& consistency = evidence.solved->solution.consistency;
    subject.has_suspects = consistency && consistency->status == ConsistencyStatus::Outliers;
  }
  if (auto weak = findWeakCameras(evidence, subject)) findings.push_back(std::move(*weak));
  findings.push_back(describeCut(evidence, subject));
  if (auto pairs = findPairs(evidence, subject)) findings.push_back(std::move(*pairs));
}

}  // namespace rotascope::detail
