#include "rotascope/diagnosis/detail/evidence.h"
#include "rotascope/diagnosis/detail/finding_parts.h"

namespace rotascope::detail {

std::string distanceText(const Scene& scene, const Comparison& comparison) {
  std::string text =
      "The result differs from the optimum by " + degreesText(comparison.turns.median_rad) +
      (comparison.moves ? " and " + lengthText(comparison.moves->median) : "") +
      " at the median camera, and along the edges by " +
      (comparison.distance_over_noise < 0.01
           ? "under 0.01"
           : numberText(comparison.distance_over_noise, comparison.distance_over_noise < 100 ? 2 : 4)) +
      " times the noise.";
  if (comparison.standing == Standing::WithinNoise && comparison.distance_over_noise > 1)
    text += " Pairs of photographs share errors that no loop shows, so up to " +
            numberText(noiseLimit(scene)) + " times counts as within it.";
  const std::vector<EdgeIndex>& edges = comparison.strained_edges;
  if (!edges.empty())
    text += " Half of the excess lies on " + countText(edges.size(), "edge") + ": " +
            edgesText(scene, edges) + ".";
  return text;
}

Finding comparisonFinding(const Scene& scene, const Comparison& comparison) {
  std::string figures =
      std::string(comparison.without_suspects ? "Without the suspect edges, the " : "The ") +
      (comparison.of_poses ? "poses" : "rotations") + " cost " + numberText(comparison.cost, 7) +
      ", and the proven optimum " + numberText(comparison.optimum, 7) + ". ";
  if (comparison.chi2 && comparison.optimum_chi2)
    figures += "Their χ² is " + numberText(*comparison.chi2, 7) + ", and that of the refined optimum " +
               numberText(*comparison.optimum_chi2, 7) + ". ";
  figures += distanceText(scene, comparison);
  if (comparison.standing == Standing::WithinNoise)
    return {.kind = FindingKind::NearOptimum,
            .title = "Within the noise of the proven optimum",
            .detail = figures};

  Finding finding{.kind = FindingKind::LowerCost,
                  .severity = Severity::Problem,
                  .title = comparison.standing == Standing::WrongMinimum
                               ? "Stuck in a wrong minimum"
                               : "In the right minimum, but not at its bottom",
                  .detail = figures,
                  .edges = comparison.strained_edges};
  addCamerasOfFewEdges(scene.graph, finding);
  return finding;
}

}  // namespace rotascope::detail
