#include "rotascope/io/detail/wide_decoder.h"

#include <cerrno>
#include <cstdint>
#include <stdexcept>

namespace rotascope::io {

const char* WideDecoder::encodingOf(std::string_view start) {
  constexpr std::size_t kLooked = 8;
  if (start.size() < kLooked) return nullptr;
  std::string zeros;
  for (const char c : start.substr(0, kLooked)) zeros += c == 0 ? '0' : 'x';
  if (start.starts_with("\xFF\xFE") && zeros.starts_with("xx00x")) return "UTF-32LE";
  if (start.substr(2).starts_with("\xFE\xFF") && zeros.starts_with("00")) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE") || zeros == "x0x0x0x0") return "UTF-16LE";
  if (start.starts_with("\xFE\xFF") || zeros == "0x0x0x0x") return "UTF-16BE";
  return nullptr;
}

WideDecoder::WideDecoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
  if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
    throw std::runtime_error(std::string("this system cannot convert ") + encoding);
  }
}

WideDecoder::~WideDecoder() {
  iconv_close(converter_);
}

void WideDecoder::decode(std::string_view piece, bool is_last, std::string& utf8) {
  pending_ += piece;
  char* in = pending_.data();
  std::size_t in_left = pending_.size();
  std::size_t out_left = 2 * in_left;
  utf8.resize(utf8.size() + out_left);
  char* out = utf8.data() + utf8.size() - out_left;
  const bool invalid =
      iconv(converter_, &in, &in_left, &out, &out_left) == std::size_t(-1) && errno != EINVAL;
  utf8.resize(utf8.size() - out_left);
  pending_.erase(0, pending_.size() - in_left);
  if (invalid || (is_last && in_left > 0)) {
    utf8 += '\0';
    pending_.clear();
  }
}

}  // namespace rotascope::io
