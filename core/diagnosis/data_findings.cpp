#include "rotascope/diagnosis/data_findings.h"

#include <algorithm>
#include <map>

#include "rotascope/diagnosis/detail/finding_parts.h"
#include "rotascope/scene/wording.h"

namespace rotascope {
namespace {

/// The check resolves no finer angle, and on exact data the figure would be a rounding error.
std::string noiseText(const Consistency& consistency) {
  constexpr double kLeastNoiseRad = toRadians(0.001);
  const double noise_rad = consistency.noise_rad.value_or(0);
  return noise_rad < kLeastNoiseRad ? "under " + degreesText(kLeastNoiseRad) : degreesText(noise_rad);
}

bool isRejectedBy(const RobustResult* robust, EdgeIndex e) {
  return robust != nullptr && std::ranges::binary_search(robust->rejected_edges, e);
}

template <typename Predicate>
std::vector<SuspectEdge> suspectsWhere(const Consistency& consistency, const Predicate& wanted) {
  std::vector<SuspectEdge> suspects;
  std::ranges::copy_if(consistency.suspect_edges, std::back_inserter(suspects), wanted);
  return suspects;
}

std::size_t camerasInDoubt(const Consistency& consistency) {
  std::size_t count = 0;
  for (const DoubtfulGroup& group : consistency.doubtful_groups) count += group.cameras.size();
  return count;
}

/// "Edge 15–34" or "12 edges (1.2%)".
std::string edgesSubject(const Scene& scene, std::span<const EdgeIndex> edges) {
  if (edges.size() == 1) return "Edge " + edgeText(scene, edges[0]);
  return detail::shareText(scene.graph, edges.size());
}

Finding findingOnEdges(FindingKind kind, Severity severity, const Scene& scene,
                       std::vector<EdgeIndex> edges) {
  Finding finding{.kind = kind, .severity = severity, .edges = std::move(edges)};
  detail::addCamerasOfFewEdges(scene.graph, finding);
  return finding;
}

std::vector<EdgeIndex> edgesOf(std::span<const SuspectEdge> suspects) {
  std::vector<EdgeIndex> edges;
  for (const SuspectEdge& suspect : suspects) edges.push_back(suspect.edge);
  return edges;
}

void offerToDisable(const Scene& scene, Finding& finding) {
  if (finding.edges.size() == scene.graph.edgeCount()) return;
  const Edit removal = DisableEdges{finding.edges};
  finding.remedies.push_back({describe(removal, scene), removal});
}

/// What speaks against the suspects, the first of them above all.
std::string evidenceText(const Scene& scene, const Consistency& consistency,
                         std::span<const SuspectEdge> suspects) {
  const SuspectEdge& first = suspects[0];
  const bool one = suspects.size() == 1;
  const std::string subject = one ? "It" : "The most suspect, " + edgeText(scene, first.edge) + ",";
  std::string text = first.fault == EdgeFault::Translation
                         ? subject + " has a rotation that fits, but a translation that does not."
                         : subject + " is " + degreesText(first.miss_rad) +
                               " from what the other edges predict, where the noise is " +
                               noiseText(consistency) + ".";
  constexpr double kWellHidden = 0.25;
  if (const double redundancy = consistency.redundancies[first.edge];
      first.fault != EdgeFault::Translation && redundancy < kWellHidden) {
    text +=
        " Least squares spreads most of such an error around the edge's long loops, so its residual hides "
        "it.";
  }
  if (one) return text;
  if (const auto count = std::ranges::count(suspects, EdgeFault::Translation, &SuspectEdge::fault);
      count > 0) {
    text +=
        " " + groupedText(count) + " of them " + (count == 1 ? "fails" : "fail") + " by translation alone.";
  }
  return text;
}

void addInverted(const Scene& scene, const Consistency& consistency, std::vector<Finding>& findings) {
  const auto inverted =
      suspectsWhere(consistency, [](const SuspectEdge& s) { return s.fault == EdgeFault::Inverted; });
  if (inverted.empty()) return;
  Finding finding = findingOnEdges(FindingKind::InvertedEdges, Severity::Problem, scene, edgesOf(inverted));
  const bool one = inverted.size() == 1;
  finding.title = edgesSubject(scene, finding.edges) + (one ? " fits" : " fit") + " when inverted";
  finding.detail =
      std::string(one ? "As written it contradicts the other edges, but its inverse agrees with them."
                      : "As written they contradict the other edges, but their inverses agree with them.") +
      " The program that wrote the file may have exchanged the two cameras.";
  if (!one) finding.detail += " They are " + edgesText(scene, finding.edges) + ".";
  const Edit inversion = InvertEdges{finding.edges};
  finding.remedies.push_back({describe(inversion, scene), inversion});
  findings.push_back(std::move(finding));
}

void addOutliers(const Scene& scene, const Consistency& consistency, const RobustResult* robust,
                 std::vector<Finding>& findings) {
  const auto suspects = suspectsWhere(
      consistency, [&](const SuspectEdge& s) { return s.decided && !isRejectedBy(robust, s.edge); });
  if (suspects.empty()) return;
  Finding finding = findingOnEdges(FindingKind::Outliers, Severity::Problem, scene, edgesOf(suspects));
  finding.title = edgesSubject(scene, finding.edges) +
                  (suspects.size() == 1 ? " contradicts" : " contradict") + " the others";
  finding.detail = evidenceText(scene, consistency, suspects);
  if (robust != nullptr)
    finding.detail +=
        " The fixed robust scale is too wide to reject what the data's own noise makes suspect.";
  offerToDisable(scene, finding);
  finding.remedies.push_back(
      {robust != nullptr ? "Take the scale from the data" : "Solve robustly", SolveRobustly{}});
  // Many suspects bend the residuals of the others, which a robust solve takes into account.
  if (finding.cameras.empty()) std::ranges::reverse(finding.remedies);
  findings.push_back(std::move(finding));
}

void addRejected(const Scene& scene, const Consistency& consistency, const RobustResult* robust,
                 std::vector<Finding>& findings) {
  if (robust == nullptr || robust->rejected_edges.empty()) return;
  const auto suspects =
      suspectsWhere(consistency, [&](const SuspectEdge& s) { return isRejectedBy(robust, s.edge); });
  std::vector<EdgeIndex> edges = edgesOf(suspects);
  std::vector<EdgeIndex> sorted = edges;
  std::ranges::sort(sorted);
  std::ranges::set_difference(robust->rejected_edges, sorted, std::back_inserter(edges));
  Finding finding = findingOnEdges(FindingKind::RejectedEdges, Severity::Caution, scene, std::move(edges));
  finding.title =
      edgesSubject(scene, finding.edges) + (finding.edges.size() == 1 ? " was" : " were") + " rejected";
  if (!suspects.empty()) finding.detail = evidenceText(scene, consistency, suspects) + " ";
  if (const std::size_t others = finding.edges.size() - suspects.size(); others > 0) {
    finding.detail += countText(others, "edge") + (others == 1 ? " is" : " are") +
                      " beyond three times the robust scale, but not suspect. ";
  }
  finding.detail += "A rejected edge keeps under 1% of its weight.";
  offerToDisable(scene, finding);
  findings.push_back(std::move(finding));
}

/// Why, for "it" or for "they".
std::string doubtText(CameraDoubt doubt, bool one) {
  const std::string are = one ? "It is" : "They are";
  switch (doubt) {
    case CameraDoubt::EdgesDisagree:
      return std::string(one ? "Its edges" : "At each, the edges") +
             " disagree: no rotation satisfies more than a small share of them.";
    case CameraDoubt::EdgesInSeries:
      return are +
             " tied to the rest by edges in series, whose loop does not close. Any of them could be the "
             "false one, "
             "and the choice made here may be wrong.";
    case CameraDoubt::RivalsRejected:
      return are +
             " left hanging on one edge, whose rivals are suspect. No loop confirms that edge, so it may be "
             "false instead.";
    case CameraDoubt::RivalRotation:
      return std::string("Another rotation would satisfy almost as many of ") + (one ? "its" : "their") +
             " edges, as where a scene has repeated structure.";
    case CameraDoubt::UncheckedEdges:
      return are +
             " held by edges that loops check little or not at all, in a graph where false edges are common.";
    case CameraDoubt::AllEdgesRejected:
      return are +
             " tied to the rest by rejected edges alone. The fixed robust scale is too small for this data.";
    case CameraDoubt::Uncertain:
      return "The noise adds up along the graph to an error that may well exceed 20°, even if every edge is "
             "true. Loops "
             "this loose could also hide a false edge.";
  }
  return {};
}

std::string doubtTitle(CameraDoubt doubt) {
  switch (doubt) {
    case CameraDoubt::EdgesDisagree:
      return "the edges disagree";
    case CameraDoubt::EdgesInSeries:
      return "edges in series cannot be told apart";
    case CameraDoubt::RivalsRejected:
      return "one edge stands against its rivals";
    case CameraDoubt::RivalRotation:
      return "two rotations fit about as well";
    case CameraDoubt::UncheckedEdges:
      return "the edges are hardly checked";
    case CameraDoubt::AllEdgesRejected:
      return "every tie was rejected";
    case CameraDoubt::Uncertain:
      return "the noise adds up";
  }
  return {};
}

/// One finding for each reason.
void addDoubts(const Scene& scene, const Consistency& consistency, std::vector<Finding>& findings) {
  std::map<CameraDoubt, Finding> by_reason;
  for (const DoubtfulGroup& group : consistency.doubtful_groups) {
    Finding& finding = by_reason[group.reason];
    finding.cameras.insert(finding.cameras.end(), group.cameras.begin(), group.cameras.end());
    finding.edges.insert(finding.edges.end(), group.edges.begin(), group.edges.end());
  }
  for (auto& [reason, finding] : by_reason) {
    std::ranges::sort(finding.edges);
    finding.edges.erase(std::unique(finding.edges.begin(), finding.edges.end()), finding.edges.end());
    const bool one = finding.cameras.size() == 1;
    finding.kind = FindingKind::CamerasInDoubt;
    finding.severity = reason == CameraDoubt::Uncertain ? Severity::Caution : Severity::Problem;
    finding.title = (one ? "Camera " + scene.cameraLabel(finding.cameras[0]) + " is"
                         : countText(finding.cameras.size(), "camera") + " are") +
                    " in doubt: " + doubtTitle(reason);
    finding.detail = doubtText(reason, one);
    if (!one) finding.detail += " The cameras are " + camerasText(scene, finding.cameras) + ".";
    if (!finding.edges.empty()) {
      finding.detail +=
          (finding.edges.size() == 1 ? " The edge in question is " : " The edges in question are ") +
          edgesText(scene, finding.edges) + ".";
    }
    if (2 * finding.cameras.size() < scene.graph.cameraCount() && reason != CameraDoubt::Uncertain) {
      const Edit removal = DisableCameras{finding.cameras};
      finding.remedies.push_back({describe(removal, scene), removal});
    }
    findings.push_back(std::move(finding));
  }
}

}  // namespace

DataSummary summariseData(const Scene& scene, const Consistency& consistency, const RobustResult* robust) {
  const std::size_t in_doubt = camerasInDoubt(consistency);
  const std::string doubt = countText(in_doubt, "camera") + (in_doubt == 1 ? " is" : " are") + " in doubt";
  const std::size_t unchecked_count = consistency.unchecked_edges.size();
  const std::string unchecked = unchecked_count == 0 ? ""
                                                     : " " + countText(unchecked_count, "edge") +
                                                           (unchecked_count == 1 ? " is" : " are") +
                                                           " too little checked to rule out a gross error.";
  const std::string noise = "The noise is " + noiseText(consistency) + ".";
  const std::size_t rejected = robust != nullptr ? robust->rejected_edges.size() : 0;
  switch (consistency.status) {
    case ConsistencyStatus::Consistent:
      return {"No edge contradicts the others", noise + unchecked};
    case ConsistencyStatus::Outliers: {
      const auto suspects = suspectsWhere(
          consistency, [&](const SuspectEdge& s) { return s.decided && !isRejectedBy(robust, s.edge); });
      const bool one = suspects.size() == 1;
      const std::size_t undecided = suspectsWhere(consistency, [&](const SuspectEdge& s) {
                                      return !s.decided && !isRejectedBy(robust, s.edge);
                                    }).size();
      return {edgesSubject(scene, edgesOf(suspects)) + (one ? " contradicts" : " contradict") + " the others",
              std::string(one ? "It is" : "They are") +
                  " still in the solved problem, so the rotations may be wrong even where they are optimal." +
                  (undecided > 0 ? " The data cannot decide on " + countText(undecided, "more suspect") + "."
                                 : "") +
                  (in_doubt > 0 ? " " + doubt + "." : "")};
    }
    case ConsistencyStatus::Cleaned:
      return {countText(rejected, "edge") + " rejected",
              "The rest support every camera. " + noise + unchecked};
    case ConsistencyStatus::Ambiguous:
      return {doubt,
              std::string("The data do not settle ") + (in_doubt == 1 ? "its rotation" : "their rotations") +
                  ", whether or not the result is optimal." +
                  (rejected > 0
                       ? " " + countText(rejected, "edge") + (rejected == 1 ? " was" : " were") + " rejected."
                       : "")};
    case ConsistencyStatus::Unchecked:
      return {"Nothing to check",
              "The graph has no loop, so any measurements would fit it exactly, false ones too."};
  }
  return {};
}

std::vector<Finding> dataFindings(const Scene& scene, const Consistency& consistency,
                                  const RobustResult* robust) {
  std::vector<Finding> findings;
  addInverted(scene, consistency, findings);
  addOutliers(scene, consistency, robust, findings);
  addRejected(scene, consistency, robust, findings);
  addDoubts(scene, consistency, findings);
  if (consistency.file_weights_fit_better) {
    findings.push_back({.kind = FindingKind::FileWeights,
                        .title = "The file's weights fit the residuals better",
                        .detail = "Edges to which the file gives more weight tend to miss by less, so "
                                  "solving with those weights is "
                                  "likely to be more accurate.",
                        .remedies = {{"Use the file's weights", UseFileWeights{}}}});
  }
  return findings;
}

}  // namespace rotascope
