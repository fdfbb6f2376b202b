#pragma once

#include "rotascope/diagnosis/diagnosis.h"

namespace rotascope::detail {

/// What every part of the diagnosis reads.
struct Evidence {
  const Scene& scene;
  /// The graph that the certificate speaks of.
  const CameraGraph& graph;
  const Solution& solution;
  const Analysis& analysis;
  std::stop_token stop;
  /// For a result from elsewhere, or null.
  const Comparison* comparison = nullptr;

  /// Where affordable, solves without these edges or cameras and adds what came of it to the finding. True if
  /// that includes the new α_max.
  bool tryWithout(const Edit& removal, Finding& finding) const;
};

/// What the findings on a graph's shape read.
struct GraphEvidence {
  const Scene& scene;
  const CameraGraph& graph;
  std::span<const ComponentAnalysis> components;
  /// Null where nothing was solved, and every residual counts as 0.
  const Evidence* solved = nullptr;
  std::stop_token stop;
};

/// Up to this size a diagnosis may solve the graph again.
constexpr std::size_t kMaxEdgesForTrialSolves = 50'000;
/// And up to this one, a result from elsewhere is compared with the optimum.
constexpr std::size_t kMaxEdgesForComparison = 500'000;

/// Solves with `auto` from these rotations. The effort is counted in steps, so that no finding depends on the
/// machine or its load. Throws Cancelled.
Solution trialSolve(const CameraGraph& graph, Rotations start, const std::stop_token& stop);

/// The same for whole poses, from the usual start. They are refined if they are certified.
Solution trialSolvePoses(const PoseGraph& poses, const std::stop_token& stop);

/// Whether α_max, and so what follows from it, is known in every component.
inline bool isConverged(const Analysis& analysis) {
  return std::ranges::all_of(
      analysis.components, [](const ComponentAnalysis& part) { return part.connectivity.fiedler_converged; });
}

/// The suspects that their own triangles speak against.
std::optional<Finding> findInconsistentTriangles(const Evidence& evidence);
std::optional<Finding> findEdgesAboveBound(const Evidence& evidence);
void addGraphFindings(const GraphEvidence& evidence, std::vector<Finding>& findings);

/// How many times the noise a result may be from the optimum. Pairs of photographs share their features and
/// calibration, and so errors that no loop shows, which a bundle adjustment does not repeat.
inline double noiseLimit(const Scene& scene) {
  return hasMetricTranslations(scene) ? 1 : 3;
}

/// How far the two results are apart, and where.
std::string distanceText(const Scene& scene, const Comparison& comparison);

/// How a result from elsewhere stands to the optimum, as a finding.
Finding comparisonFinding(const Scene& scene, const Comparison& comparison);

/// Sets the situation and its words, and adds the finding that goes with it.
void judgeSituation(const Evidence& evidence, Diagnosis& diagnosis);

}  // namespace rotascope::detail
