#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

namespace rotascope::io {

/// Turns UTF-16 or UTF-32 into UTF-8, piece by piece.
class WideDecoder {
 public:
  /// The encoding that the start of a file shows, by a byte-order mark or by its zeros. Null if it is
  /// neither.
  static const char* encodingOf(std::string_view start);

  explicit WideDecoder(const char* encoding);
  WideDecoder(const WideDecoder&) = delete;
  WideDecoder& operator=(const WideDecoder&) = delete;
  ~WideDecoder();

  /// Appends to `utf8`. What is not a character becomes a zero byte, which marks a file as not being text.
  void decode(std::string_view piece, bool is_last, std::string& utf8);

 private:
  iconv_t converter_;
  /// The start of a character that the next piece completes.
  std::string pending_;
};

}  // namespace rotascope::io
