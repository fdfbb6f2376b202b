#include "rotascope/io/formats/detail/matlab/mat_check.h"

#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <new>
#include <string>
#include <utility>

#include "rotascope/io/detail/fault.h"

namespace rotascope::io {
namespace {

class MatWalker {
 public:
  MatWalker(const std::filesystem::path& path, const LoadLimits& limits)
      : file_(path, std::ios::binary), limits_(limits) {
    if (inflateInit(&inflater_) != Z_OK) throw std::bad_alloc();
  }
  MatWalker(const MatWalker&) = delete;
  MatWalker& operator=(const MatWalker&) = delete;
  ~MatWalker() { inflateEnd(&inflater_); }

  void walk(std::uint64_t file_bytes) {
    constexpr std::uint64_t kHeaderBytes = 128;
    is_big_endian_ = file_.seekg(kHeaderBytes - 2).get() == 'M';
    for (std::uint64_t at = kHeaderBytes; at < file_bytes;) {
      file_.clear();
      file_.seekg(static_cast<std::streamoff>(at));
      is_packed_ = false;
      std::uint32_t type = word();
      std::uint32_t bytes = word();
      at += kTagBytes + bytes;
      if (at > file_bytes) throw Fault("the file is cut off");
      if (type == MAT_T_COMPRESSED) {
        is_packed_ = true;
        inflateReset(&inflater_);
        inflater_.avail_in = 0;
        type = word();
        bytes = word();
      }
      if (bytes > limits_.unpacked_bytes) {
        throw Fault("a variable unpacks to more than the limit of " + std::to_string(limits_.unpacked_bytes) +
                    " bytes");
      }
      if (type == MAT_T_MATRIX) walkArray(bytes, 0);
    }
  }

 private:
  static constexpr std::uint64_t kTagBytes = 8;

  static void demand(bool holds) {
    if (!holds) throw Fault("the file is damaged: an array lacks the data that its header claims");
  }

  /// An array's parts are its flags, its dimensions, its name, and then its data or the arrays within it.
  void walkArray(std::uint64_t left, int depth) {
    constexpr int kDeepest = 64;
    demand(depth < kDeepest);
    std::uint32_t kind = MAT_C_EMPTY;
    double elements = 1;
    double arrays = 0;
    double data_bytes = 0;
    for (int part = 0; left >= kTagBytes && kind <= MAT_C_UINT64; ++part) {
      const std::uint32_t type = word();
      const std::uint64_t length = word();
      left -= kTagBytes;
      // Up to four bytes of data may stand in place of the length.
      const bool is_small = type >> 16 != 0;
      demand(is_small ? part > 1 && type >> 16 <= 4 : length <= left);
      std::uint64_t unread = is_small ? 0 : std::min((length + 7) / 8 * 8, left);
      left -= unread;
      if (part == 0) {
        demand(length == kTagBytes);
        kind = word() & 0xFF;
        unread -= 4;
        // No such variable is ever used, and Octave gets the length of a small one wrong.
        if (depth == 0 && kind == MAT_C_CHAR) return;
      } else if (part == 1) {
        for (std::uint64_t k = 0; k < length / 4; ++k, unread -= 4) elements *= word();
      } else if (type == MAT_T_MATRIX) {
        ++arrays;
        walkArray(std::exchange(unread, 0), depth + 1);
      } else if (part > 2) {
        data_bytes += is_small ? type >> 16 : length;
      }
      skip(unread);
    }
    skip(left);
    if (kind == MAT_C_EMPTY || kind == MAT_C_SPARSE || kind > MAT_C_UINT64) return;
    // A structure may have no fields.
    demand(elements <= (kind == MAT_C_CELL     ? arrays
                        : kind <= MAT_C_OBJECT ? std::max(arrays, 1.0)
                                               : data_bytes));
  }

  /// Reads into the start of `chunk_`.
  void take(std::size_t bytes) {
    if (!is_packed_) {
      if (!file_.read(chunk_.data(), static_cast<std::streamsize>(bytes))) throw Fault("the file is cut off");
      return;
    }
    inflater_.next_out = reinterpret_cast<Bytef*>(chunk_.data());
    inflater_.avail_out = bytes;
    while (inflater_.avail_out > 0) {
      if (inflater_.avail_in == 0) {
        inflater_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        inflater_.avail_in = file_.read(packed_.data(), std::ssize(packed_)).gcount();
      }
      const int status = inflate(&inflater_, Z_NO_FLUSH);
      demand(status == Z_OK || (status == Z_STREAM_END && inflater_.avail_out == 0));
    }
  }

  void skip(std::uint64_t bytes) {
    for (; bytes > chunk_.size(); bytes -= chunk_.size()) take(chunk_.size());
    take(bytes);
  }

  std::uint32_t word() {
    take(4);
    std::uint32_t value = 0;
    for (int k = 0; k < 4; ++k)
      value = value << 8 | static_cast<unsigned char>(chunk_[is_big_endian_ ? k : 3 - k]);
    return value;
  }

  std::ifstream file_;
  const LoadLimits& limits_;
  z_stream inflater_{};
  std::array<char, 1 << 14> packed_{};
  std::array<char, 1 << 14> chunk_{};
  bool is_big_endian_ = false;
  bool is_packed_ = false;
};

}  // namespace

void checkMatFile(const std::filesystem::path& path, const LoadLimits& limits) {
  MatWalker(path, limits).walk(file_size(path));
}

}  // namespace rotascope::io
