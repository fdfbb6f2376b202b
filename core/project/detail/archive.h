#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace rotascope::detail {

// Writer and Reader have the same members, so that one function for each type serves both directions.

static_assert(std::endian::native == std::endian::little, "project files are little-endian");

class Writer {
 public:
  static constexpr bool kReads = false;

  explicit Writer(std::string& bytes) : bytes_(bytes) {}

  template <typename Number>
  void number(const Number& value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  void text(const std::string& value) {
    number(std::uint64_t{value.size()});
    bytes_ += value;
  }

 private:
  std::string& bytes_;
};

/// Throws std::invalid_argument on bytes that no Writer gives.
class Reader {
 public:
  static constexpr bool kReads = true;

  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  bool atEnd() const { return rest_.empty(); }

  template <typename Number>
  void number(Number& value) {
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    if constexpr (std::is_floating_point_v<Number>) {
      if (!std::isfinite(value)) throw std::invalid_argument("a number is not finite");
    }
  }

  void text(std::string& value) {
    std::uint64_t size = 0;
    number(size);
    value = take(size);
  }

 private:
  std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) throw std::invalid_argument("its content ends too early");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace rotascope::detail
