// A Scene's lists for each camera and for each edge. Whatever adds or removes cameras or edges goes through
// these.
#pragma once

#include <span>
#include <tuple>

#include "rotascope/scene/scene.h"

namespace rotascope {
namespace detail {

/// The binding names every member, so that a new one cannot be left out unnoticed.
auto sceneLists(auto& scene) {
  auto& [title, graph, facing, planar, camera_names, intrinsics, file_rotations, reference_rotations,
         positions, translations, translations_have_scale, file_weights, file_weights_fault,
         information_indices, information_table, points, trusted_edges, precision_weights, times_s, source,
         edge_records, has_measurements, reference_has_positions, positions_beside_reference,
         file_positions_fit, input_files, position_edges] = scene;
  return std::pair(
      std::tie(camera_names, intrinsics, file_rotations, reference_rotations, positions, times_s,
               positions_beside_reference),
      std::tie(translations, file_weights, information_indices, precision_weights, edge_records));
}

}  // namespace detail

/// Calls `visit` on each list, be it empty or not.
void forEachCameraList(auto& scene, const auto& visit) {
  std::apply([&](auto&... lists) { (visit(lists), ...); }, detail::sceneLists(scene).first);
}

void forEachEdgeList(auto& scene, const auto& visit) {
  std::apply([&](auto&... lists) { (visit(lists), ...); }, detail::sceneLists(scene).second);
}

/// Leaves only the entries of these indices. An empty list stays empty.
template <typename Value>
void keepOnly(std::vector<Value>& values, std::span<const std::uint32_t> ascending) {
  if (values.empty()) return;
  for (std::size_t k = 0; k < ascending.size(); ++k) {
    if (k != ascending[k]) values[k] = std::move(values[ascending[k]]);
  }
  values.resize(ascending.size());
}

// These leave the scene's graph to the caller.

/// Also renumbers the trusted edges.
void keepEdgeEntries(Scene& scene, std::span<const EdgeIndex> ascending);

/// For a new last edge: the entries of `model`, but no record in the source.
void appendEdgeLike(Scene& scene, EdgeIndex model);

}  // namespace rotascope
