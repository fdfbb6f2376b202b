#include "rotascope/scene/lists.h"

#include <algorithm>
#include <utility>

namespace rotascope {

void keepEdgeEntries(Scene& scene, std::span<const EdgeIndex> ascending) {
  forEachEdgeList(scene, [&](auto& list) { keepOnly(list, ascending); });
  for (const EdgeIndex e : std::exchange(scene.trusted_edges, {})) {
    const auto kept = std::ranges::lower_bound(ascending, e);
    if (kept != ascending.end() && *kept == e) scene.trusted_edges.push_back(kept - ascending.begin());
  }
}

void appendEdgeLike(Scene& scene, EdgeIndex model) {
  forEachEdgeList(scene, [model](auto& list) {
    if (!list.empty()) list.push_back(list[model]);
  });
  if (!scene.edge_records.empty()) scene.edge_records.back() = Scene::kNoRecord;
}

}  // namespace rotascope
