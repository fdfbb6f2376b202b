#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rotascope::io {

/// Whether a byte separates fields: a space, a tab or another control character.
constexpr bool isBlank(char c) {
  return static_cast<unsigned char>(c) <= ' ';
}

constexpr bool isDigit(char c) {
  return c >= '0' && c <= '9';
}

/// Without blanks and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

/// With a space for each no-break space.
std::string withPlainSpaces(std::string_view text);

/// Of ASCII letters, whatever the locale.
std::string lowercase(std::string_view text);

bool isUtf8(std::string_view text);

/// The text if it is UTF-8, and otherwise its reading as Windows-1252.
std::string asUtf8(std::string_view text);

/// A piece of a file, fit for a message: in quotes, short, valid and without control characters.
std::string excerpt(std::string_view text);

/// Takes a decimal point or comma, a plus or Unicode minus sign and a Fortran exponent. The result may be NaN
/// or infinite.
std::optional<double> parseNumber(std::string_view text);

/// Takes a whole number from 0 to 2⁶⁴ − 1, also as "7.0" or "7e+00" where that is exact.
std::optional<std::uint64_t> parseWholeNumber(std::string_view text);

/// The mark in a number such as "1,234" or "1.234", which may as well separate thousands.
std::optional<char> ambiguousMark(std::string_view number);

/// A byte as in a URI: "%20" for a space.
std::string percentEscaped(char c);

/// With the fewest digits that read back exactly.
void appendShortest(std::string& text, double value);

}  // namespace rotascope::io
