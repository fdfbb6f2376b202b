#include "rotascope/consistency/consistency.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/consistency/data_check.h"

namespace rotascope {

Consistency checkConsistency(const CameraGraph& graph, const EdgeEvidence& evidence,
                             std::span<const EdgeIndex> rejected_edges, const std::stop_token& stop,
                             const FactorLimits& limits) {
  if (!std::ranges::is_sorted(rejected_edges) ||
      (!rejected_edges.empty() && rejected_edges.back() >= graph.edgeCount())) {
    throw std::invalid_argument("the rejected edges must ascend, and be edges of the graph");
  }
  const detail::Interrupt interrupt(stop);
  detail::DataCheck check(graph, evidence);
  for (const Component& component : splitComponents(graph)) {
    interrupt.check();
    detail::Workspace workspace(component.graph, limits, interrupt);
    check.check(component, workspace, {});
  }
  return check.result(rejected_edges);
}

std::string_view nameOf(ConsistencyStatus status) {
  switch (status) {
    case ConsistencyStatus::Consistent:
      return "consistent";
    case ConsistencyStatus::Outliers:
      return "outliers";
    case ConsistencyStatus::Cleaned:
      return "cleaned";
    case ConsistencyStatus::Ambiguous:
      return "ambiguous";
    case ConsistencyStatus::Unchecked:
      return "unchecked";
  }
  return {};
}

std::string_view nameOf(EdgeFault fault) {
  switch (fault) {
    case EdgeFault::Rotation:
      return "rotation";
    case EdgeFault::Translation:
      return "translation";
    case EdgeFault::Inverted:
      return "inverted";
  }
  return {};
}

std::string_view nameOf(CameraDoubt doubt) {
  switch (doubt) {
    case CameraDoubt::EdgesDisagree:
      return "edges_disagree";
    case CameraDoubt::EdgesInSeries:
      return "edges_in_series";
    case CameraDoubt::RivalsRejected:
      return "rivals_rejected";
    case CameraDoubt::RivalRotation:
      return "rival_rotation";
    case CameraDoubt::UncheckedEdges:
      return "unchecked_edges";
    case CameraDoubt::AllEdgesRejected:
      return "all_edges_rejected";
    case CameraDoubt::Uncertain:
      return "uncertain";
  }
  return {};
}

}  // namespace rotascope
