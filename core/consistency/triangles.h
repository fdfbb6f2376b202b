#pragma once

#include <span>
#include <vector>

#include "rotascope/graph/adjacency.h"
#include "rotascope/support/interrupt.h"

namespace rotascope::detail {

struct TriangleSample {
  std::size_t most_of_edge = 15;
  /// Each edge belongs to one of its cameras. Only those of every so many cameras get triangles.
  std::size_t camera_stride = 1;
};

/// For each edge, the angles by which a bounded sample of its triangles fail to close. They follow from the
/// measurements alone.
class TriangleErrors {
 public:
  /// Throws Cancelled.
  TriangleErrors(const CameraGraph& graph, const Adjacency& adjacency, const Interrupt& interrupt,
                 const TriangleSample& sample = {});

  std::span<const float> radiansOf(EdgeIndex e) const { return {errors_rad_.data() + e * room_, counts_[e]}; }

 private:
  std::size_t room_;
  std::vector<float> errors_rad_;
  std::vector<std::uint8_t> counts_;
};

}  // namespace rotascope::detail
