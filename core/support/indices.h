#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace rotascope {

/// 0, 1, … count − 1.
template <typename Index = std::uint32_t>
std::vector<Index> countFromZero(std::size_t count) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), Index{0});
  return indices;
}

/// The same by ascending key(index). Equal keys keep their order.
template <typename Key>
std::vector<std::uint32_t> indicesSortedBy(std::size_t count, const Key& key) {
  std::vector<std::uint32_t> order = countFromZero(count);
  // Most files list their cameras by id.
  if (!std::ranges::is_sorted(order, {}, key)) std::ranges::stable_sort(order, {}, key);
  return order;
}

/// For each index, its place in `order`, which holds each once.
inline std::vector<std::uint32_t> placesIn(std::span<const std::uint32_t> order) {
  std::vector<std::uint32_t> places(order.size());
  for (std::uint32_t place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

}  // namespace rotascope
