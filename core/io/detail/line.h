#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "rotascope/io/load.h"

namespace rotascope::io {

/// A finite number, or else a Fault that shows the text.
double finiteNumber(std::string_view text);
/// The same for an id or a count.
std::uint64_t wholeNumber(std::string_view text);

/// Throws a Fault if `number` is like "1,234" and one of `others` uses the other mark for its decimals.
void refuseAmbiguousNumber(std::string_view number, std::span<const std::string_view> others);

/// A line of fields between blanks, taken one at a time. A "#" in place of a field begins a comment. Taking a
/// field that is missing or of the wrong kind throws a Fault.
class Line {
 public:
  Line(std::string_view text, std::size_t number, bool terminated)
      : text_(text), rest_(text), number_(number), terminated_(terminated) {}

  std::string_view text() const { return text_; }
  /// From 1.
  std::size_t number() const { return number_; }
  /// False for a last line without a line end, which may have been cut off.
  bool terminated() const { return terminated_; }
  /// Whether it is empty, or a comment after "#", "%" or "//".
  bool holdsNothing() const;

  bool atEnd();
  /// Throws a Fault if a field is left.
  void expectEnd();
  /// What has not been taken, trimmed.
  std::string_view rest() const;
  /// The same as fields, up to a number of them.
  std::vector<std::string_view> restFields(std::size_t most = 64) const;

  std::string_view word();
  double real();
  std::uint64_t whole();
  Vector3 vector3();
  /// Three numbers from 0 to 255.
  std::array<std::uint8_t, 3> rgb();
  /// By rows.
  Matrix3 matrix3();
  /// As written: neither is checked for its length.
  Rotation quaternionWxyz();
  Rotation quaternionXyzw();
  Rotation quaternion(QuaternionOrder order) {
    return order == QuaternionOrder::Wxyz ? quaternionWxyz() : quaternionXyzw();
  }

 private:
  /// Enough of the line to tell its decimal mark. All of it may be millions of fields.
  std::string_view start() const { return text_.substr(0, 1024); }

  std::string_view text_;
  std::string_view rest_;
  std::size_t number_;
  bool terminated_;
};

}  // namespace rotascope::io
