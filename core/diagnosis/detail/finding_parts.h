#pragma once

#include <algorithm>
#include <string>

#include "rotascope/diagnosis/diagnosis.h"
#include "rotascope/scene/wording.h"

namespace rotascope::detail {

/// As in "12 edges (1.2%)".
inline std::string shareText(const CameraGraph& graph, std::size_t edges) {
  return countText(edges, "edge") + " (" + numberText(100.0 * edges / graph.edgeCount(), 3) + "%)";
}

/// Adds those of the two that the finding does not name yet.
inline void addCameras(CameraIndex i, CameraIndex j, Finding& finding) {
  for (const CameraIndex camera : {i, j}) {
    if (std::ranges::count(finding.cameras, camera) == 0) finding.cameras.push_back(camera);
  }
}

/// Where a finding has few edges, their cameras belong to it too.
inline void addCamerasOfFewEdges(const CameraGraph& graph, Finding& finding) {
  constexpr std::size_t kMostEdges = 10;
  if (finding.edges.size() > kMostEdges) return;
  for (const EdgeIndex e : finding.edges) addCameras(graph.edges()[e].i, graph.edges()[e].j, finding);
}

}  // namespace rotascope::detail
