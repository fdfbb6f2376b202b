#pragma once

#include "rotascope/graph/connectivity.h"
#include "rotascope/graph/detail/workspace.h"

namespace rotascope::detail {

/// measureConnectivity(), reusing a workspace's factor.
Connectivity connectivityOf(Workspace& workspace);

}  // namespace rotascope::detail
