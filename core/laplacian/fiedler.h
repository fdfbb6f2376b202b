#pragma once

#include "rotascope/graph/connectivity.h"
#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// measureConnectivity(), reusing a workspace's factor. With `solves`, each eigenvalue gets about that many
/// times the work of a solve, and a few milliseconds more. Work is counted in operations, so that the result
/// does not depend on the machine.
Connectivity connectivityOf(Workspace& workspace, std::optional<double> solves = std::nullopt);

/// Without μ₂, which α_max does not need.
Connectivity plainConnectivityOf(Workspace& workspace);

}  // namespace rotascope::detail
