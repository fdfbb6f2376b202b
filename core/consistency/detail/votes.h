#pragma once

#include "rotascope/consistency/detail/selection.h"

namespace rotascope::detail {

// Every edge that leaves a group of cameras votes for a turn of that group: the one that would make it fit.
// These moves leave the misses out of date.

/// A majority of three to two or less does not settle a vote: false edges tend to agree with each other.
constexpr double kContestedShare = 2.0 / 3;

/// Joins the parts that the rigid edges form, first where most edges agree, and last by the kept edges.
/// Returns false, and changes nothing, unless some part turns.
bool joinByVotes(const ComponentData& data, const EdgeMask& rigid, Selection& selection);

/// Turns single cameras and small groups to where their edges fit better, and returns whether any turned. An
/// edge with a residual of `scale_rad` counts half.
bool turnGroups(const ComponentData& data, const Workspace& whole, double scale_rad, Selection& selection);

/// The groups that could turn to where their edges fit almost as well, each with the edges for and against.
std::vector<DoubtfulGroup> contestedGroups(const ComponentData& data, const Workspace& whole,
                                           const Selection& selection);

}  // namespace rotascope::detail
