#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace rotascope::ui {

/// For each index, its place in `order`, which holds each once.
inline std::vector<std::uint32_t> placesIn(std::span<const std::uint32_t> order) {
  std::vector<std::uint32_t> places(order.size());
  for (std::uint32_t place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

}  // namespace rotascope::ui
