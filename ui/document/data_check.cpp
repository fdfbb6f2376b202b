#include "ui/document/data_check.h"

#include <algorithm>

namespace rotascope::ui {

const char* wordFor(EdgeStatus status) {
  switch (status) {
    case EdgeStatus::Ordinary:
      break;
    case EdgeStatus::Trusted:
      return "trusted";
    case EdgeStatus::Unchecked:
      return "unchecked";
    case EdgeStatus::Suspect:
      return "suspect";
    case EdgeStatus::Rejected:
      return "rejected";
  }
  return "";
}

const char* wordsFor(CameraDoubt doubt) {
  switch (doubt) {
    case CameraDoubt::EdgesDisagree:
      return "edges disagree";
    case CameraDoubt::EdgesInSeries:
      return "edges in series";
    case CameraDoubt::RivalsRejected:
      return "hangs on one edge";
    case CameraDoubt::RivalRotation:
      return "rival rotation";
    case CameraDoubt::UncheckedEdges:
      return "unchecked edges";
    case CameraDoubt::AllEdgesRejected:
      return "all ties rejected";
    case CameraDoubt::Uncertain:
      return "noise adds up";
  }
  return "";
}

std::shared_ptr<const DataCheck> makeDataCheck(const Scene& scene, Consistency consistency,
                                               const RobustResult* robust) {
  auto check = std::make_shared<DataCheck>();
  check->summary = summariseData(scene, consistency, robust);
  check->findings = dataFindings(scene, consistency, robust);

  check->edge_statuses.resize(scene.graph.edgeCount());
  for (const EdgeIndex e : consistency.unchecked_edges) check->edge_statuses[e] = EdgeStatus::Unchecked;
  const auto flag = [&check](EdgeIndex e, EdgeStatus status) {
    if (!check->isFlagged(e)) check->flagged_edges.push_back(e);
    check->edge_statuses[e] = status;
  };
  for (const SuspectEdge& suspect : consistency.suspect_edges) flag(suspect.edge, EdgeStatus::Suspect);
  if (robust != nullptr) {
    for (const EdgeIndex e : robust->rejected_edges) flag(e, EdgeStatus::Rejected);
  }

  check->doubts.resize(scene.graph.cameraCount());
  for (const DoubtfulGroup& group : consistency.doubtful_groups) {
    for (const CameraIndex camera : group.cameras) check->doubts[camera] = group.reason;
  }
  check->consistency = std::move(consistency);
  return check;
}

EdgeStatus statusOf(EdgeIndex edge, const Scene& scene, const DataCheck* check) {
  if (std::ranges::binary_search(scene.trusted_edges, edge)) return EdgeStatus::Trusted;
  return check != nullptr ? check->edge_statuses[edge] : EdgeStatus::Ordinary;
}

}  // namespace rotascope::ui
