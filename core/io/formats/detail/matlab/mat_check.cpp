#include "rotascope/io/formats/detail/matlab/mat_check.h"

#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <fstream>
#include <new>
#include <string>
#include <string_view>
#include <utility>

#include "rotascope/io/detail/fault.h"

namespace rotascope::io {
namespace {

using std::string_view_literals::operator""sv;

class MatWalker {
 public:
  MatWalker(const std::filesystem::path& path, const LoadLimits& limits)
      : file_(path, std::ios::binary), limits_(limits) {
    if (inflateInit(&inflater_) != Z_OK) throw std::bad_alloc();
  }
  MatWalker(const MatWalker&) = delete;
  MatWalker& operator=(const MatWalker&) = delete;
  ~MatWalker() { inflateEnd(&inflater_); }

  /// Like matio, this takes a file without the mark of a later version for version 4.
  void walk(std::uint64_t file_bytes) {
    std::string mark(4, '\0');
    file_.seekg(kHeaderBytes - 4).read(mark.data(), std::ssize(mark));
    is_big_endian_ = mark.ends_with("MI");
    if (mark == "\0\1IM"sv || mark == "\1\0MI"sv) {
      walkVersion5(file_bytes);
    } else if (mark != "\0\2IM"sv && mark != "\2\0MI"sv) {
      walkVersion4(file_bytes);
    }
  }

 private:
  static constexpr std::uint64_t kHeaderBytes = 128;
  static constexpr std::uint64_t kTagBytes = 8;

  static void demand(bool holds) {
    if (!holds) throw Fault("the file is damaged: an array lacks the data that its header claims");
  }

  void demandWithinLimit(double bytes) const {
    if (bytes <= limits_.unpacked_bytes) return;
    throw Fault("a variable unpacks to more than the limit of " + std::to_string(limits_.unpacked_bytes) +
                " bytes");
  }

  /// A variable is five words, its name and its numbers. The first word's decimal digits give the byte order,
  /// a zero, the type of the numbers and the kind of matrix.
  void walkVersion4(std::uint64_t file_bytes) {
    constexpr std::uint64_t kVariableHeaderBytes = 20;
    constexpr std::array kNumberBytes{8, 4, 4, 2, 2, 1};
    constexpr std::uint32_t kSparse = 2;
    for (std::uint64_t at = 0; at + kVariableHeaderBytes <= file_bytes;) {
      seek(at);
      is_big_endian_ = false;
      std::uint32_t digits = word();
      if (digits > 9999) digits = __builtin_bswap32(digits);
      // Here matio stops reading too.
      if (digits >= 2000 || digits % 1000 / 10 >= kNumberBytes.size() || digits % 10 > kSparse) return;
      is_big_endian_ = digits >= 1000;
      const std::uint64_t rows = word();
      const std::uint64_t columns = word();
      const int parts = word() == 0 ? 1 : 2;
      const std::uint64_t numbers_at = at + kVariableHeaderBytes + word();
      const double bytes = static_cast<double>(rows * columns) * parts * kNumberBytes[digits % 100 / 10];
      if (numbers_at + bytes > file_bytes) throw Fault("the file is cut off, or is not a MATLAB file");
      at = numbers_at + static_cast<std::uint64_t>(bytes);
      if (digits % 10 != kSparse) continue;
      // A row for each entry, in doubles, and then one with the extents. matio keeps an index for each
      // column.
      demand(digits % 100 == kSparse && rows > 0 && columns >= 3);
      seek(numbers_at + (2 * rows - 1) * sizeof(double));
      demandWithinLimit(std::bit_cast<double>(number(sizeof(double))) * sizeof(mat_uint32_t));
    }
  }

  void walkVersion5(std::uint64_t file_bytes) {
    for (std::uint64_t at = kHeaderBytes; at < file_bytes;) {
      seek(at);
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
      demandWithinLimit(bytes);
      if (type == MAT_T_MATRIX) walkArray(bytes, 0);
    }
  }

  /// An array's parts are its flags, its dimensions, its name, and then its data or the arrays within it.
  void walkArray(std::uint64_t left, int depth) {
    constexpr int kDeepest = 64;
    demand(depth < kDeepest);
    std::uint32_t kind = MAT_C_EMPTY;
    double elements = 1;
    double arrays = 0;
    double data_bytes = 0;
    int part = 0;
    for (; left >= kTagBytes && kind <= MAT_C_UINT64; ++part) {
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
      } else if (kind == MAT_C_SPARSE && (part == 3 || part == 4)) {
        // With other indices, matio loses its place and takes data for the next length.
        const std::uint32_t index_type = type & 0xFFFF;
        demand((index_type == MAT_T_INT32 || index_type == MAT_T_UINT32) &&
               (is_small ? type >> 16 == 4 : length % 4 == 0));
      } else if (type == MAT_T_MATRIX) {
        ++arrays;
        walkArray(std::exchange(unread, 0), depth + 1);
      } else if (part > 2) {
        data_bytes += is_small ? type >> 16 : length;
      }
      skip(unread);
    }
    skip(left);
    demand(kind != MAT_C_SPARSE || part >= 6);
    if (kind == MAT_C_EMPTY || kind == MAT_C_SPARSE || kind > MAT_C_UINT64) return;
    // A structure may have no fields.
    demand(elements <= (kind == MAT_C_CELL     ? arrays
                        : kind <= MAT_C_OBJECT ? std::max(arrays, 1.0)
                                               : data_bytes));
  }

  void seek(std::uint64_t at) {
    file_.clear();
    file_.seekg(static_cast<std::streamoff>(at));
    is_packed_ = false;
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

  std::uint64_t number(std::size_t bytes) {
    take(bytes);
    std::uint64_t value = 0;
    for (std::size_t k = 0; k < bytes; ++k)
      value = value << 8 | static_cast<unsigned char>(chunk_[is_big_endian_ ? k : bytes - 1 - k]);
    return value;
  }

  std::uint32_t word() { return static_cast<std::uint32_t>(number(4)); }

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
