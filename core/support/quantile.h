#pragma once

#include <algorithm>
#include <vector>

namespace rotascope {

/// The value that this share of the values lie below: one of them, never a mean of two. There must be one.
inline double quantile(std::vector<double> values, double share) {
  const auto below =
      std::min(static_cast<std::size_t>(share * static_cast<double>(values.size())), values.size() - 1);
  std::nth_element(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(below), values.end());
  return values[below];
}

inline double medianOf(std::vector<double> values) {
  return quantile(std::move(values), 0.5);
}

}  // namespace rotascope
