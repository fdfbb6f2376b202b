#include <algorithm>

#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/diagnosis/structure.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/quantile.h"

namespace rotascope::detail {
namespace {

/// Where outliers begin: seven medians are about 4.7 deviations of the paper's noise.
double outlierThresholdRad(std::vector<double> angles_rad) {
  return std::clamp(7 * medianOf(std::move(angles_rad)), toRadians(10), toRadians(60));
}

double costShare(const CameraGraph& graph, std::span<const double> residuals_rad,
                 std::span<const EdgeIndex> edges) {
  const auto cost_of = [&](EdgeIndex e) {
    return graph.edges()[e].weight * (1 - std::cos(residuals_rad[e]));
  };
  double total = 0;
  for (EdgeIndex e = 0; e < graph.edgeCount(); ++e) total += cost_of(e);
  double part = 0;
  for (const EdgeIndex e : edges) part += cost_of(e);
  return part / total;
}

std::string shareText(const Evidence& evidence, std::size_t edges) {
  return countText(edges, "edge") + " (" + numberText(100.0 * edges / evidence.graph.edgeCount(), 3) + "%)";
}

/// Puts the worst edges first. Where there are few, their cameras belong to the finding too.
void rankEdges(const Evidence& evidence, Finding& finding) {
  std::ranges::stable_sort(finding.edges, std::greater(),
                           [&](EdgeIndex e) { return evidence.analysis.residuals_rad[e]; });
  if (finding.edges.size() > 10) return;
  for (const EdgeIndex e : finding.edges) {
    for (const CameraIndex camera : {evidence.graph.edges()[e].i, evidence.graph.edges()[e].j}) {
      if (std::ranges::count(finding.cameras, camera) == 0) finding.cameras.push_back(camera);
    }
  }
}

std::string worstText(const Evidence& evidence, const Finding& finding) {
  return " The worst is " + edgeText(evidence.scene, finding.edges[0]) + ", at " +
         degreesText(evidence.analysis.residuals_rad[finding.edges[0]]) + ".";
}

std::optional<Finding> findRejected(const Evidence& evidence) {
  const std::optional<RobustResult>& robust = evidence.solution.robust;
  if (!robust || robust->rejected_edges.empty()) return std::nullopt;
  Finding finding{.kind = FindingKind::RejectedEdges,
                  .severity = Severity::Caution,
                  .title = "Robust mode rejected " + shareText(evidence, robust->rejected_edges.size()),
                  .edges = robust->rejected_edges};
  rankEdges(evidence, finding);
  finding.detail =
      "A rejected edge keeps under 1% of its weight, so it barely moves the cameras. It still "
      "counts as a residual against α_max." +
      worstText(evidence, finding);
  evidence.offer(DisableEdges{finding.edges}, finding);
  return finding;
}

std::optional<Finding> findAboveBound(const Evidence& evidence) {
  const Analysis& analysis = evidence.analysis;
  Finding finding{.kind = FindingKind::EdgesAboveBound};
  std::optional<double> bound_rad;
  std::size_t above_sharp = 0;
  for (const ComponentAnalysis& component : analysis.components) {
    const double own_bound_rad = component.theoremBoundRad();
    for (const EdgeIndex e : component.edges) {
      if (analysis.residuals_rad[e] <= own_bound_rad) continue;
      finding.edges.push_back(e);
      if (analysis.residuals_rad[e] > component.alpha_sharp_rad) ++above_sharp;
      if (!bound_rad) bound_rad = own_bound_rad;
    }
  }
  if (!bound_rad) return std::nullopt;
  rankEdges(evidence, finding);
  const std::size_t count = finding.edges.size();
  const std::string bound = analysis.components.size() > 1           ? "the bound of its component"
                            : analysis.components[0].cycle_bound_rad ? "180°/n = " + degreesText(*bound_rad)
                                                                     : "α_max = " + degreesText(*bound_rad);
  if (count == 1) {
    finding.title = "Edge " + edgeText(evidence.scene, finding.edges[0]) + " alone exceeds the bound";
    finding.detail = "Its residual is " + degreesText(analysis.residuals_rad[finding.edges[0]]) +
                     ", against " + bound + ".";
  } else {
    finding.title = shareText(evidence, count) + " exceed the bound";
    finding.detail = "Each residual is above " + bound + "." + worstText(evidence, finding);
  }
  // Only a handful can be the edges' own fault.
  if (count == 1 || (count <= 20 && 20 * count <= evidence.graph.edgeCount())) {
    finding.severity = Severity::Caution;
    evidence.offer(DisableEdges{finding.edges}, finding);
  } else {
    finding.detail += " The sharper bound α_sharp is exceeded by " +
                      (above_sharp == 0 ? "none of them" : countText(above_sharp, "edge")) + ".";
  }
  return finding;
}

std::optional<Finding> findInconsistent(const Evidence& evidence, const std::vector<Finding>& earlier) {
  const std::vector<std::optional<float>> errors_rad = triangleErrorsRad(evidence.graph, evidence.stop);
  std::vector<double> known_rad;
  for (const std::optional<float>& error_rad : errors_rad) {
    if (error_rad) known_rad.push_back(*error_rad);
  }
  if (known_rad.empty()) return std::nullopt;
  const double threshold_rad = outlierThresholdRad(std::move(known_rad));
  const auto error_of = [&](EdgeIndex e) { return errors_rad[e].value_or(0); };
  Finding finding{.kind = FindingKind::InconsistentTriangles, .severity = Severity::Caution};
  for (EdgeIndex e = 0; e < errors_rad.size(); ++e) {
    if (error_of(e) > threshold_rad) finding.edges.push_back(e);
  }
  if (finding.edges.empty()) return std::nullopt;
  rankEdges(evidence, finding);
  std::ranges::stable_sort(finding.edges, std::greater(), error_of);
  const std::string worst = edgeText(evidence.scene, finding.edges[0]);
  const std::string worst_error = degreesText(error_of(finding.edges[0]));
  if (finding.edges.size() == 1) {
    finding.title = "Edge " + worst + " contradicts its triangles";
    finding.detail = "Going around them misses by typically " + worst_error + ".";
  } else {
    finding.title = shareText(evidence, finding.edges.size()) + " contradict their triangles";
    finding.detail = "Most triangles through each miss by over " + numberText(toDegrees(threshold_rad), 3) +
                     "°, those of " + worst + " by " + worst_error + ".";
  }
  finding.detail += " This follows from the measurements alone, whatever the solver does.";
  const bool offered = std::ranges::any_of(
      earlier, [&](const Finding& other) { return !other.remedies.empty() && other.edges == finding.edges; });
  // Where a large share fails, good edges are blamed for their bad neighbours.
  if (!offered && 4 * finding.edges.size() <= errors_rad.size())
    evidence.offer(DisableEdges{finding.edges}, finding);
  return finding;
}

}  // namespace

std::optional<Finding> findOutliers(const Evidence& evidence) {
  if (evidence.solution.robust) return std::nullopt;
  const std::vector<double>& residuals_rad = evidence.analysis.residuals_rad;
  Finding finding{.kind = FindingKind::Outliers,
                  .severity = Severity::Problem,
                  .edges = suspectedOutliers(evidence.graph, residuals_rad)};
  if (finding.edges.empty()) return std::nullopt;
  const double threshold_rad = outlierThresholdRad(residuals_rad);
  const double cost_share = costShare(evidence.graph, residuals_rad, finding.edges);
  rankEdges(evidence, finding);
  const std::string share = numberText(100 * cost_share, 3) + "% of the cost";
  if (finding.edges.size() == 1) {
    finding.title = "Edge " + edgeText(evidence.scene, finding.edges[0]) + " looks like an outlier";
    finding.detail = "It is " + degreesText(residuals_rad[finding.edges[0]]) + " off, makes up " + share +
                     " and pulls its cameras away.";
  } else {
    finding.title = shareText(evidence, finding.edges.size()) + " look like outliers";
    finding.detail = "They are over " + numberText(toDegrees(threshold_rad), 3) + "° off, make up " + share +
                     " and pull their cameras away." + worstText(evidence, finding);
  }
  finding.detail += " Robust mode lowers the weights of such edges.";
  finding.remedies.push_back({"Solve robustly", SolveRobustly{}});
  return finding;
}

void addEdgeFindings(const Evidence& evidence, std::vector<Finding>& findings) {
  const auto add = [&](std::optional<Finding> finding) {
    if (finding) findings.push_back(std::move(*finding));
  };
  add(findRejected(evidence));
  add(findAboveBound(evidence));
  add(findInconsistent(evidence, findings));
}

}  // namespace rotascope::detail

std::vector<rotascope::EdgeIndex> rotascope::suspectedOutliers(const CameraGraph& graph,
                                                               std::span<const double> residuals_rad) {
  std::vector<EdgeIndex> edges;
  if (residuals_rad.empty()) return edges;
  const double threshold_rad = detail::outlierThresholdRad({residuals_rad.begin(), residuals_rad.end()});
  for (EdgeIndex e = 0; e < residuals_rad.size(); ++e) {
    if (residuals_rad[e] > threshold_rad) edges.push_back(e);
  }
  if (100 * edges.size() < graph.edgeCount() || detail::costShare(graph, residuals_rad, edges) < 0.5)
    edges.clear();
  return edges;
}
