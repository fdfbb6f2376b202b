#pragma once

#include <optional>
#include <string>

#include "rotascope/io/load.h"

namespace rotascope::io {

/// How a file writes an edge's quaternion.
struct QuaternionSpelling {
  QuaternionOrder order = QuaternionOrder::Xyzw;
  /// Whether it is the inverse of Edge::i_from_j.
  bool is_j_from_i = false;
};

struct QuaternionOrderHint {
  QuaternionOrder better = QuaternionOrder::Wxyz;
  /// One sentence. It does not say how to switch.
  std::string message;
};

/// A hint where the graph's loops close far better with the quaternions in the other order. Looks at a
/// bounded sample.
std::optional<QuaternionOrderHint> checkQuaternionOrder(const CameraGraph& graph, QuaternionSpelling as_read);

}  // namespace rotascope::io
