#pragma once

#include "rotascope/consistency/detail/selection.h"

namespace rotascope::detail {

/// A ranking of the edges, from which a spanning tree is taken.
struct EdgeRanking {
  /// Lower is more credible.
  std::vector<double> keys;
  /// Edges from this key on are guesses: the parts that they would join are joined by a vote instead.
  double first_guess = std::numeric_limits<double>::infinity();
  bool trusts_odometry = false;
};

/// The most credible spanning tree with all protected edges, and the misses of the other edges against it.
Selection treeSelection(const ComponentData& data, const Workspace& whole, std::span<const double> weights,
                        const EdgeRanking& ranking);

/// Admits the edges that fit, drops those that stop fitting, and turns groups of cameras to where more edges
/// fit, until nothing changes.
void grow(const ComponentData& data, const Workspace& whole, Selection& selection,
          bool fits_odometry_weight = true);

}  // namespace rotascope::detail
