#pragma once

#include "rotascope/consistency/detail/growth.h"

namespace rotascope::detail {

// The starts of the search. None trusts the least-squares optimum, which false edges have bent.

/// Odometry first, then by the file's weights.
EdgeRanking odometryRanking(const ComponentData& data);

/// By the file's weights, which it must have.
EdgeRanking fileWeightRanking(const ComponentData& data);

/// By how many of an edge's triangles close, or where it has none, its other short loops.
EdgeRanking shortLoopRanking(const ComponentData& data, const Workspace& whole);

/// By each edge's miss, while least squares on the given edges, which must be connected, is reweighted
/// against large misses. The other edges come last.
EdgeRanking missRanking(const ComponentData& data, const Workspace& whole, std::span<const double> weights,
                        const EdgeMask& edges, Rotations start);

/// By each edge's residual at these rotations.
EdgeRanking residualRanking(const ComponentData& data, std::span<const Rotation> rotations);

}  // namespace rotascope::detail
