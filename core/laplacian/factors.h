#pragma once

#include <memory>
#include <vector>

#include "rotascope/graph/adjacency.h"
#include "rotascope/linalg/cholesky.h"

namespace rotascope::detail {

/// What a Workspace has computed, for a later one to start from. The parts never change once made, so copies
/// are cheap and safe to share between threads.
struct Factors {
  CameraGraph graph;
  Adjacency adjacency;
  /// Each is null until it is needed.
  std::shared_ptr<const Ordering> ordering;
  std::shared_ptr<const Elimination> elimination;
  std::shared_ptr<const Cholesky<1>> laplacian;
};

/// For each component of a graph, as splitComponents() numbers them.
struct ComponentFactors {
  std::vector<Factors> components;
};

/// Null where there are none.
inline const Factors* factorsOf(const ComponentFactors* all, std::size_t component) {
  return all != nullptr && component < all->components.size() ? &all->components[component] : nullptr;
}

}  // namespace rotascope::detail
