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

  /// Offers to disable these edges or cameras. Where affordable it also solves without them, and adds what
  /// came of that to the finding. True if that includes the new α_max.
  bool offer(const Edit& removal, Finding& finding) const;
};

/// Up to this size a diagnosis may solve the graph again.
constexpr std::size_t kMaxEdgesForTrialSolves = 50'000;

/// The edges that lie far outside the bulk of the residuals, if they are many enough to distort the optimum.
std::optional<Finding> findOutliers(const Evidence& evidence);

void addEdgeFindings(const Evidence& evidence, std::vector<Finding>& findings);
void addGraphFindings(const Evidence& evidence, std::vector<Finding>& findings);

/// Sets the situation and its words, and adds the finding that goes with it.
void judgeSituation(const Evidence& evidence, Diagnosis& diagnosis);

}  // namespace rotascope::detail
