#pragma once

#include <span>

#include "rotascope/io/formats/detail/pose_graph.h"

namespace rotascope::io {

/// Turns the values at the end of a file's edges into information matrices.
class InformationDecoder {
 public:
  static std::size_t valueCount(InformationLayout layout);

  /// `values` has valueCount() entries. Nothing for a covariance that has no inverse.
  std::optional<Information> decode(std::span<const double> values, InformationLayout layout,
                                    bool is_covariance);

  /// Whether values that should be in TORO's order made sense only by rows.
  bool foundRowOrder() const { return found_row_order_; }

 private:
  Information placed(std::span<const double> values, InformationLayout layout);

  bool is_in_row_order_ = false;
  bool found_row_order_ = false;
  /// informationIndices(), of the layouts seen so far.
  std::vector<std::vector<std::optional<std::size_t>>> indices_;
};

}  // namespace rotascope::io
