#pragma once

#include "rotascope/consistency/detail/selection.h"

namespace rotascope::detail {

/// The groups of cameras that the selection does not settle, because other edges could be the false ones.
std::vector<DoubtfulGroup> unsettledGroups(const ComponentData& data, const Workspace& whole,
                                           const Selection& selection);

/// The components of the edges that both selections keep. Within each they agree.
CameraGroups commonParts(const ComponentData& data, const Selection& one, const Selection& other);

/// The cameras that a rival selection turns differently, if it has almost as many edges for that.
std::optional<DoubtfulGroup> groupInDispute(const ComponentData& data, const Selection& chosen,
                                            const Selection& rival);

/// Takes from each group the cameras of the groups before it, drops empty groups, and sorts the lists.
void makeDisjoint(std::size_t camera_count, std::vector<DoubtfulGroup>& groups);

}  // namespace rotascope::detail
