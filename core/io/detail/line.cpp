#include "rotascope/io/detail/line.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {

double finiteNumber(std::string_view text) {
  const std::optional<double> value = parseNumber(text);
  if (!value) throw Fault(excerpt(text) + " is not a number");
  if (!std::isfinite(*value)) throw Fault(excerpt(text) + " is not a finite number");
  return *value;
}

std::uint64_t wholeNumber(std::string_view text) {
  if (const auto value = parseWholeNumber(text)) return *value;
  throw Fault(excerpt(text) + " is not an id or a count: that is a whole number from 0 to 2^64 - 1, " +
              "with all its digits and no separators");
}

void refuseAmbiguousNumber(std::string_view number, std::span<const std::string_view> others) {
  const std::optional<char> mark = ambiguousMark(number);
  if (!mark) return;
  for (const std::string_view other : others) {
    const std::size_t at = other.find_last_of(".,");
    if (at == std::string_view::npos || other[at] == *mark || ambiguousMark(other)) continue;
    if (parseNumber(other)) {
      throw Fault(excerpt(number) + " is ambiguous beside " + excerpt(other) +
                  ": save the file without thousands separators");
    }
  }
}

bool Line::holdsNothing() const {
  if (!text_.empty() && (isDigit(text_[0]) || (text_[0] >= 'A' && text_[0] <= 'Z'))) return false;
  const std::string_view content = trimmed(text_);
  return content.empty() || content[0] == '#' || content[0] == '%' || content.starts_with("//");
}

bool Line::atEnd() {
  while (!rest_.empty() && isBlank(rest_[0])) rest_.remove_prefix(1);
  return rest_.empty() || rest_[0] == '#';
}

void Line::expectEnd() {
  if (!atEnd()) throw Fault("the line has too many fields, from " + excerpt(rest()) + " on");
}

std::string_view Line::rest() const {
  return trimmed(rest_);
}

std::vector<std::string_view> Line::restFields(std::size_t most) const {
  std::vector<std::string_view> fields;
  for (Line copy = *this; fields.size() < most && !copy.atEnd();) fields.push_back(copy.word());
  return fields;
}

std::string_view Line::word() {
  if (atEnd()) {
    const std::size_t fields = Line(text_, number_, terminated_).restFields(text_.size()).size();
    throw Fault("the line is cut off after " + countText(fields, "field"));
  }
  const std::size_t length = std::ranges::find_if(rest_, isBlank) - rest_.begin();
  const std::string_view field = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return field;
}

double Line::real() {
  if (!atEnd()) {
    if (isDigit(rest_[0]) && (rest_.size() == 1 || isBlank(rest_[1]))) {
      const double digit = rest_[0] - '0';
      rest_.remove_prefix(1);
      return digit;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    const std::size_t length = end - rest_.data();
    const bool whole_field = error == std::errc() && (length == rest_.size() || isBlank(*end));
    const bool maybe_thousands = length > 4 && end[-4] == '.' && start().find(',') != std::string_view::npos;
    if (whole_field && !maybe_thousands && std::isfinite(value)) {
      rest_.remove_prefix(length);
      return value;
    }
  }
  const std::string_view field = word();
  if (ambiguousMark(field)) refuseAmbiguousNumber(field, Line(start(), number_, terminated_).restFields());
  return finiteNumber(field);
}

std::uint64_t Line::whole() {
  return wholeNumber(word());
}

Vector3 Line::vector3() {
  return {real(), real(), real()};
}

std::array<std::uint8_t, 3> Line::rgb() {
  const auto channel = [&] { return static_cast<std::uint8_t>(std::clamp(real(), 0.0, 255.0)); };
  return {channel(), channel(), channel()};
}

Matrix3 Line::matrix3() {
  Matrix3 matrix{};
  for (double& entry : matrix) entry = real();
  return matrix;
}

Rotation Line::quaternionWxyz() {
  return {real(), real(), real(), real()};
}

Rotation Line::quaternionXyzw() {
  const Vector3 axis = vector3();
  return {real(), axis.x, axis.y, axis.z};
}

}  // namespace rotascope::io
