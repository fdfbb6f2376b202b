#pragma once

#include <string>

namespace rotascope {

/// "a, b, c", from entries that have a `name`: the choices that a message offers.
template <typename Entries>
std::string namesText(const Entries& entries) {
  std::string text;
  for (const auto& entry : entries) text.append(text.empty() ? "" : ", ").append(entry.name);
  return text;
}

}  // namespace rotascope
