#include "rotascope/io/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace rotascope::io {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00a0";
constexpr std::string_view kUnicodeMinus = "\u2212";

bool isContinuation(char c) {
  return (c & 0xC0) == 0x80;
}

/// The length of the character that begins the text, or 0 if it is not UTF-8.
std::size_t characterLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (const char c : text.substr(1, length - 1)) {
    if (!isContinuation(c)) return 0;
    code = code << 6 | (c & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return overlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

/// The spelling that std::from_chars takes.
std::string plainSpelling(std::string_view text) {
  std::string plain;
  if (text.starts_with(kUnicodeMinus)) {
    plain = "-";
    text.remove_prefix(kUnicodeMinus.size());
  } else if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  plain += text;
  // With both marks, as in "1.234,5", the first separates thousands.
  const std::size_t decimal = plain.find_last_of(".,");
  if (decimal != std::string::npos) {
    const char thousands = plain[decimal] == '.' ? ',' : '.';
    plain[decimal] = '.';
    for (std::size_t at = decimal; at > 4 && plain[at - 4] == thousands; at -= 4) plain.erase(at - 4, 1);
  }
  std::ranges::replace_if(
      plain, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  return plain;
}

std::optional<double> parsePlainNumber(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const bool tiny = text.find('-', 1) != std::string_view::npos;
    return tiny ? 0 : std::numeric_limits<double>::infinity();
  }
  return value;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && (isBlank(text.front()) || text.starts_with(kNoBreakSpace))) {
    text.remove_prefix(isBlank(text.front()) ? 1 : kNoBreakSpace.size());
  }
  while (!text.empty() && (isBlank(text.back()) || text.ends_with(kNoBreakSpace))) {
    text.remove_suffix(isBlank(text.back()) ? 1 : kNoBreakSpace.size());
  }
  return text;
}

std::string withPlainSpaces(std::string_view text) {
  std::string plain;
  for (std::size_t at = text.find(kNoBreakSpace); at != std::string_view::npos;
       at = text.find(kNoBreakSpace)) {
    plain.append(text.substr(0, at)).push_back(' ');
    text.remove_prefix(at + kNoBreakSpace.size());
  }
  return plain.append(text);
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

bool isUtf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = characterLength(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string asUtf8(std::string_view text) {
  if (isUtf8(text)) return std::string(text);
  // Windows-1252 is the start of Unicode but for these.
  constexpr std::u16string_view kFrom0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  std::string utf8;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const char16_t code = byte >= 0x80 && byte < 0xA0 ? kFrom0x80[byte - 0x80] : byte;
    if (code < 0x80) {
      utf8 += c;
      continue;
    }
    if (code >= 0x800) utf8 += static_cast<char>(0xE0 | code >> 12);
    utf8 += static_cast<char>(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    utf8 += static_cast<char>(0x80 | (code & 0x3F));
  }
  return utf8;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::size_t length = std::min(text.size(), kLongest);
  while (length > 0 && length < text.size() && isContinuation(text[length])) --length;
  std::string shown = asUtf8(text.substr(0, length));
  std::ranges::replace_if(shown, isBlank, ' ');
  return '"' + shown + (length < text.size() ? "…\"" : "\"");
}

std::optional<double> parseNumber(std::string_view text) {
  if (const auto value = parsePlainNumber(text)) return value;
  constexpr std::size_t kLongest = 400;
  return text.size() <= kLongest ? parsePlainNumber(plainSpelling(text)) : std::nullopt;
}

std::optional<std::uint64_t> parseWholeNumber(std::string_view text) {
  std::uint64_t whole = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), whole);
  if (error == std::errc() && end == text.data() + text.size()) return whole;
  if (ambiguousMark(text)) return std::nullopt;
  // "1.23457E+11" is what a spreadsheet leaves of a long id: the digits must reach the units.
  const auto digits = std::ranges::count_if(text.substr(0, text.find_first_of("eE")), isDigit);
  const std::optional<double> value = parseNumber(text);
  if (!value || !(*value >= 0 && *value < 0x1p53) || *value != std::floor(*value)) return std::nullopt;
  if (*value >= std::pow(10.0, digits)) return std::nullopt;
  return static_cast<std::uint64_t>(*value);
}

std::optional<char> ambiguousMark(std::string_view number) {
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  if (number.size() < 5 || number.size() > 7 || number[0] == '0') return std::nullopt;
  const char mark = number[number.size() - 4];
  const bool rest_is_digits = std::ranges::count_if(number, isDigit) == std::ssize(number) - 1;
  if ((mark != '.' && mark != ',') || !rest_is_digits) return std::nullopt;
  return mark;
}

std::string percentEscaped(char c) {
  constexpr std::string_view kHexDigits = "0123456789ABCDEF";
  const auto byte = static_cast<unsigned char>(c);
  return {'%', kHexDigits[byte / 16], kHexDigits[byte % 16]};
}

void appendShortest(std::string& text, double value) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
}

}  // namespace rotascope::io
