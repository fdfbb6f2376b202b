#pragma once

#include "rotascope/consistency/detail/selection.h"

namespace rotascope::detail {

// What least squares on all edges shows, and whether that is enough to spare the search.

/// All edges, at their least-squares optimum under the weights of the workspace, which holds them.
Selection selectAll(const ComponentData& data, Workspace& whole, std::span<const double> redundancies,
                    Rotations optimum);

/// So few that some false edges can pass for noise, and some true ones for the only true ones.
inline bool hasFewLoops(const ComponentData& data) {
  return data.graph.edgeCount() < data.graph.cameraCount() + 100;
}

/// Among the kept edges that are not trusted.
bool anyFails(const ComponentData& data, const Selection& selection);

/// Whether a selection of all edges has none that fails, and none that could be hiding others.
bool isPlainlyClean(const ComponentData& data, const Workspace& whole, const Selection& all);

/// Whether the selection rejects so few edges, so plainly, that no other start could do better.
bool isDecisive(const ComponentData& data, const Workspace& whole, const Selection& selection);

/// Drops the edges that fail from a selection of all. Empty unless that is decisive.
std::optional<Selection> withoutFewFalseEdges(const ComponentData& data, const Workspace& whole,
                                              Selection all);

/// Whether the misses are clearly likelier under the file's weights than under the graph's.
bool fileWeightsFitBetter(const ComponentData& data, const Workspace& whole, const Selection& selection);

}  // namespace rotascope::detail
