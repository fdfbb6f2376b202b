#include <algorithm>

#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/diagnosis/detail/finding_parts.h"
#include "rotascope/diagnosis/structure.h"
#include "rotascope/scene/wording.h"

namespace rotascope::detail {
namespace {

std::string worstText(const Evidence& evidence, const Finding& finding) {
  return " The worst is " + edgeText(evidence.scene, finding.edges[0]) + ", at " +
         degreesText(evidence.analysis.residuals_rad[finding.edges[0]]) + ".";
}

}  // namespace

std::optional<Finding> findInconsistentTriangles(const Evidence& evidence) {
  const std::optional<Consistency>& consistency = evidence.solution.consistency;
  if (!consistency || consistency->suspect_edges.empty() ||
      evidence.graph.edgeCount() > kMaxEdgesForTrialSolves)
    return std::nullopt;
  const std::vector<std::optional<float>> errors_rad = triangleErrorsRad(evidence.graph, evidence.stop);
  Finding finding{.kind = FindingKind::InconsistentTriangles};
  for (const SuspectEdge& suspect : consistency->suspect_edges) {
    const bool confirmed = suspect.fault != EdgeFault::Translation &&
                           errors_rad[suspect.edge].value_or(0) > suspect.miss_rad / 2;
    if (confirmed) finding.edges.push_back(suspect.edge);
  }
  if (finding.edges.empty()) return std::nullopt;
  const std::string first = edgeText(evidence.scene, finding.edges[0]);
  const std::string error = degreesText(errors_rad[finding.edges[0]].value_or(0));
  if (finding.edges.size() == 1) {
    finding.title = "Edge " + first + " contradicts its triangles";
    finding.detail = "Going around them misses by typically " + error + ".";
  } else {
    finding.title = shareText(evidence.graph, finding.edges.size()) + " contradict their triangles";
    finding.detail = "Going around the triangles of each misses by typically over half its own miss: by " +
                     error + " for " + first + ".";
  }
  finding.detail += " This follows from the measurements alone, whatever the solver does.";
  return finding;
}

std::optional<Finding> findEdgesAboveBound(const Evidence& evidence) {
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
  std::ranges::stable_sort(finding.edges, std::greater(),
                           [&](EdgeIndex e) { return analysis.residuals_rad[e]; });
  addCamerasOfFewEdges(evidence.graph, finding);
  const std::size_t count = finding.edges.size();
  const std::string bound = analysis.components.size() > 1 ? "the bound of its component"
                            : analysis.components[0].cycle_bound_rad
                                ? "180°/n = " + degreesText(*bound_rad)
                                : (isConverged(analysis) ? "α_max = " : "α_max ≤ ") + degreesText(*bound_rad);
  if (count == 1) {
    finding.title = "Edge " + edgeText(evidence.scene, finding.edges[0]) +
                    (isConverged(analysis) ? " alone exceeds the bound" : " exceeds the bound");
    finding.detail = "Its residual is " + degreesText(analysis.residuals_rad[finding.edges[0]]) +
                     ", against " + bound + ".";
  } else {
    finding.title = shareText(evidence.graph, count) + " exceed the bound";
    finding.detail = "Each residual is above " + bound + "." + worstText(evidence, finding);
  }
  // Only a handful can be the edges' own fault.
  if (count == 1 || (count <= 20 && 20 * count <= evidence.graph.edgeCount())) {
    finding.severity = Severity::Caution;
    if (count == evidence.graph.edgeCount()) return finding;
    const Edit removal = DisableEdges{finding.edges};
    finding.remedies.push_back({describe(removal, evidence.scene), removal});
    evidence.tryWithout(removal, finding);
  } else if (std::ranges::all_of(analysis.components, [](const ComponentAnalysis& part) {
               return part.connectivity.normalized_fiedler_converged;
             })) {
    finding.detail += " The sharper bound α_sharp is exceeded by " +
                      (above_sharp == 0 ? "none of them" : countText(above_sharp, "edge")) + ".";
  }
  return finding;
}

}  // namespace rotascope::detail
