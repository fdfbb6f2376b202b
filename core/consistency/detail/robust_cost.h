#pragma once

#include "rotascope/consistency/detail/selection.h"
#include "rotascope/consistency/reweighting.h"

namespace rotascope::detail {

// The cost by which selections are compared. Its residuals are multiplied by the root of
// ComponentData::weights.

/// A loss that is nearly quadratic on true edges and level on false ones.
GemanMcClure lossFor(const Selection& selection);

/// Whether the candidate's robust cost is lower. Where the two turn whole parts differently, only the edges
/// between those parts count, so that small differences all over a large graph cannot drown them.
bool isBetter(const ComponentData& data, const Selection& candidate, const Selection& best,
              const GemanMcClure& loss);

/// Minimises the loss on the kept edges, under the graph's own weights. No loss means least squares.
void minimise(const ComponentData& data, const Workspace& whole, const std::optional<GemanMcClure>& loss,
              Selection& selection);

/// Under heavy tails the best rotations follow the closest edges, and the loss has many minima.
void minimiseWithTurns(const ComponentData& data, const Workspace& whole, const GemanMcClure& loss,
                       Selection& selection);

/// Empty where least squares suits the kept edges.
std::optional<GemanMcClure> lossForHeavyTails(const ComponentData& data, const Workspace& whole,
                                              const Selection& likeliest);

}  // namespace rotascope::detail
