#pragma once

#include "rotascope/consistency/detail/selection.h"
#include "rotascope/consistency/reweighting.h"

namespace rotascope::detail {

struct SearchResult {
  Selection selection;
  /// The loss at whose minimum the rotations are, on the kept edges. Its residuals are multiplied by the root
  /// of ComponentData::weights. Empty for least squares.
  std::optional<GemanMcClure> loss;
  bool file_weights_fit_better = false;
  /// Where other starts ended differently, and almost as well.
  std::vector<DoubtfulGroup> disputed;
};

enum class Purpose { Checking, Solving };

/// Grows selections from several starts, `given` among them unless it is empty, and returns the best.
SearchResult searchForFalseEdges(const ComponentData& data, const Workspace& whole,
                                 std::span<const Rotation> given, Purpose purpose);

}  // namespace rotascope::detail
