#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/io/text.h"
#include "rotascope/support/names.h"

namespace rotascope::teaching {

// The small pieces of a lesson file's settings. Each throws std::invalid_argument with a cause, to which the
// reader adds the file and the line.

/// One of `name`, `name=value`, `name="some value"` and `"some value"`.
struct Token {
  std::string_view name;
  std::optional<std::string_view> value;

  std::string text() const;
  double number(double least, double most) const;
};

std::vector<Token> splitTokens(std::string_view text);

struct Named {
  std::string_view name;
};

template <class Value>
struct NamedValue {
  std::string_view name;
  Value value;
};

/// The place of the entry with this name. `what` is the kind of entry, for the message that lists them all.
template <class Entries>
std::size_t indexOfName(const Entries& entries, std::string_view name, const std::string& what) {
  for (std::size_t k = 0; k < std::size(entries); ++k) {
    if (entries[k].name == name) return k;
  }
  throw std::invalid_argument("there is no " + what + " " + io::excerpt(name) + "; choose from " +
                              namesText(entries));
}

}  // namespace rotascope::teaching
