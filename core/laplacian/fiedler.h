#pragma once

#include "rotascope/graph/connectivity.h"
#include "rotascope/laplacian/workspace.h"

namespace rotascope::detail {

/// measureConnectivity(), reusing a workspace's factor.
Connectivity connectivityOf(Workspace& workspace);

}  // namespace rotascope::detail
