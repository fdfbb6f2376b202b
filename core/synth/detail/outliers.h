#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "rotascope/synth/detail/shapes.h"

namespace rotascope::detail {

/// A shape whose edges have been measured.
struct Measurements {
  Shape shape;
  /// For each edge.
  std::vector<Vector3> translations;
  double noise_rad = 0;
  /// In any order.
  std::vector<EdgeIndex> false_edges;
};

inline std::size_t shareOf(std::size_t count, double share) {
  return static_cast<std::size_t>(std::lround(share * count));
}

/// Visits `count` of the items in a random order. The visitor may draw from `random` too, and a larger count
/// still begins with the same visits.
template <class Item, class Visit>
void visitRandomly(std::vector<Item> items, std::size_t count, Random& random, const Visit& visit) {
  for (std::size_t k = 0; k < count; ++k) {
    std::swap(items[k], items[k + random.below(items.size() - k)]);
    visit(items[k]);
  }
}

// The ways in which edges go wrong. With the same `random`, a larger share keeps the outliers of a smaller
// one.

/// Gives that share of the edges a uniformly random rotation.
void randomiseEdges(Measurements& measured, double share, Random& random);

/// For trajectoryShape(): gives that share of the loop closures a wrong earlier pose and a random rotation.
void falsifyLoopClosures(Measurements& measured, double share, Random& random);

/// For facadeShape(): adds edges that take one side of the building for another, until they are that share of
/// all. Throws std::invalid_argument if too few pairs could be confused.
void confuseFacades(Measurements& measured, double share, Random& random);

}  // namespace rotascope::detail
