#pragma once

#include "rotascope/io/formats/detail/pose_graph.h"

namespace rotascope::io {

/// Where the scene came from g2o, writes its records in their order, and changes only those that have to
/// change.
void writeG2o(const Writing& writing);

}  // namespace rotascope::io
