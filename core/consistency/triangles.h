#pragma once

#include <span>
#include <vector>

#include "rotascope/graph/adjacency.h"
#include "rotascope/support/interrupt.h"

namespace rotascope::detail {

/// For each edge, the angles by which a bounded sample of its triangles fail to close. They follow from the
/// measurements alone.
class TriangleErrors {
 public:
  /// Throws Cancelled.
  TriangleErrors(const CameraGraph& graph, const Adjacency& adjacency, const Interrupt& interrupt);

  std::span<const float> radiansOf(EdgeIndex e) const { return {errors_rad_.data() + e * room_, counts_[e]}; }

 private:
  std::size_t room_;
  std::vector<float> errors_rad_;
  std::vector<std::uint8_t> counts_;
};

}  // namespace rotascope::detail
