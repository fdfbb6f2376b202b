#pragma once

#include "rotascope/consistency/detail/selection.h"
#include "rotascope/consistency/reweighting.h"

namespace rotascope::detail {

/// All edges, at their least-squares optimum, under the weights of the workspace, which holds them.
Selection selectAll(const ComponentData& data, Workspace& whole, std::span<const double> redundancies,
                    Rotations optimum);

/// Whether a selection of all edges has none that fails, and none that could be hiding others.
bool isPlainlyClean(const ComponentData& data, const Selection& all);

/// Whether the misses are clearly likelier under the file's weights than under the graph's.
bool fileWeightsFitBetter(const ComponentData& data, const Workspace& whole, const Selection& selection);

struct SearchResult {
  Selection selection;
  /// The loss at whose minimum the rotations are, on the kept edges. Its residuals are multiplied by the root
  /// of ComponentData::weights. Empty for least squares.
  std::optional<GemanMcClure> loss;
  bool file_weights_fit_better = false;
  /// Where other starts ended differently, and almost as well.
  std::vector<DoubtfulGroup> disputed;
};

/// Drops the edges that fail from a selection of all. Empty unless they are few, and that leaves no question
/// open.
std::optional<SearchResult> withoutFewFalseEdges(const ComponentData& data, const Workspace& whole,
                                                 Selection all);

/// Grows selections from several starts, `given` among them unless it is empty, and returns the best.
SearchResult searchForFalseEdges(const ComponentData& data, Workspace& whole,
                                 std::span<const Rotation> given);

}  // namespace rotascope::detail
