// Tries the proofs on one component's rotations, and finds the reason when none succeeds.
// See docs/theory.md, "The proofs".
#pragma once

#include "rotascope/duality/verdict.h"

namespace rotascope::detail {

/// Tries each proof once, cheapest first, and returns whether one certified the rotations.
bool tryProofs(Workspace& workspace, std::span<const Rotation> rotations, const CostAndGradient& evaluation,
               Verdict& verdict);

/// tryProofs(), and after a failure the best lower bound that these rotations give and the reason for doubt.
void certifyOrFindDoubt(Workspace& workspace, std::span<const Rotation> rotations, Verdict& verdict);

}  // namespace rotascope::detail
