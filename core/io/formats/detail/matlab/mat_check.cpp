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

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/detail/load_job.h"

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

  struct Part {
    std::uint32_t type = MAT_T_UNKNOWN;
    std::uint32_t bytes = 0;
    /// What follows the tag, with its padding.
    std::uint64_t unread = 0;
    /// Up to four bytes of data may stand in place of the length.
    std::uint32_t in_tag = 0;
  };

  static void demand(bool holds) {
    if (!holds) throw Fault("the file is damaged: an array lacks the data that its header claims");
  }

  void demandWithinLimit(double bytes) const { requireUnpackable("a variable", bytes, limits_); }

  /// A variable is five words, its name and its numbers. The first word's decimal digits give the byte order,
  /// a zero, the type of the numbers and the kind of matrix.
  void walkVersion4(std::uint64_t file_bytes) {
    constexpr std::uint64_t kVariableHeaderBytes = 20;
    constexpr std::array kNumberBytes{8, 4, 4, 2, 2, 1};
    constexpr std::uint32_t kDouble = 0;
    constexpr std::uint32_t kSparse = 2;
    for (std::uint64_t at = 0; at + kVariableHeaderBytes <= file_bytes;) {
      seek(at);
      is_big_endian_ = false;
      std::uint32_t digits = word();
      if (digits > 9999) digits = __builtin_bswap32(digits);
      const std::uint32_t byte_order = digits / 1000;
      const std::uint32_t number_type = digits / 10 % 100;
      const std::uint32_t kind = digits % 10;
      // Here matio stops reading too.
      if (byte_order > 1 || number_type >= kNumberBytes.size() || kind > kSparse) return;
      is_big_endian_ = byte_order == 1;
      const std::uint64_t rows = word();
      const std::uint64_t columns = word();
      const int parts = word() == 0 ? 1 : 2;
      const std::uint64_t numbers_at = at + kVariableHeaderBytes + word();
      const double bytes = static_cast<double>(rows * columns) * parts * kNumberBytes[number_type];
      if (numbers_at + bytes > file_bytes) throw Fault("the file is cut off, or is not a MATLAB file");
      at = numbers_at + static_cast<std::uint64_t>(bytes);
      if (kind != kSparse) continue;
      // A row for each entry, in doubles, and then one with the extents. matio keeps an index for each
      // column.
      demand(number_type == kDouble && rows > 0 && columns >= 3);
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

  /// Reads the tag of an array's next part, and takes the whole part off `left`.
  Part nextPart(std::uint64_t& left) {
    demand(left >= kTagBytes);
    left -= kTagBytes;
    const std::uint32_t type = word();
    const std::uint32_t length = word();
    if (const std::uint32_t small_bytes = type >> 16) {
      demand(small_bytes <= 4);
      return {.type = type & 0xFFFF, .bytes = small_bytes, .in_tag = length};
    }
    demand(length <= left);
    const std::uint64_t padded = type == MAT_T_MATRIX ? length : std::min((length + 7UL) / 8 * 8, left);
    left -= padded;
    return {.type = type, .bytes = length, .unread = padded};
  }

  Part skipPart(std::uint64_t& left) {
    const Part part = nextPart(left);
    skip(part.unread);
    return part;
  }

  /// An array's parts are its flags, its dimensions, its name, and then its data or the arrays within it. A
  /// part of another type or length than matio expects makes it lose its place, and take data for a length.
  void walkArray(std::uint64_t left, int depth, bool is_field = false) {
    constexpr int kDeepest = 64;
    demand(depth < kDeepest);
    if (left == 0 && depth > 0) return;
    const Part flags = nextPart(left);
    demand((flags.type == MAT_T_UINT32 || (flags.type == MAT_T_INT32 && depth == 0)) && flags.unread == 8 &&
           flags.bytes == 8);
    const std::uint32_t kind = word() & 0xFF;
    skip(4);

    if (kind == MAT_C_OPAQUE) {
      // It has two names, and no dimensions.
      demand(skipPart(left).type == MAT_T_INT8);
      const Part second_name = skipPart(left);
      demand(second_name.unread == 0 || second_name.type == MAT_T_INT8);
      return skip(left);
    }
    const double elements = readElementCount(left);
    const Part name = skipPart(left);
    demand(name.unread == 0 || (name.type == MAT_T_INT8 && !is_field));
    // No such variable is ever used, and Octave gets the length of a small one wrong.
    if (depth == 0 && kind == MAT_C_CHAR) return;

    if (kind == MAT_C_CELL || kind == MAT_C_FUNCTION || kind == MAT_C_STRUCT) {
      const double arrays = kind == MAT_C_STRUCT ? elements * readFieldCount(left) : elements;
      demand(arrays * kTagBytes <= left);
      for (auto k = static_cast<std::uint64_t>(arrays); k > 0; --k) {
        const Part array = nextPart(left);
        demand(array.type == MAT_T_MATRIX && array.unread == array.bytes);
        walkArray(array.bytes, depth + 1, kind == MAT_C_STRUCT);
      }
    } else if (kind == MAT_C_SPARSE) {
      for (const Part& indices : {skipPart(left), skipPart(left)})
        demand((indices.type == MAT_T_INT32 || indices.type == MAT_T_UINT32) && indices.bytes % 4 == 0);
      skipPart(left);
    } else if (kind >= MAT_C_CHAR && kind <= MAT_C_UINT64) {
      const std::uint32_t bytes = left < kTagBytes ? 0 : skipPart(left).bytes;
      // Text is allocated by its bytes, and MATLAB has written an empty one as 1×1.
      demand(elements <= bytes || kind == MAT_C_CHAR);
    }
    skip(left);
  }

  double readElementCount(std::uint64_t& left) {
    const Part extents = nextPart(left);
    demand(extents.type == MAT_T_INT32 && extents.bytes % 4 == 0 && extents.unread >= extents.bytes);
    double elements = 1;
    for (std::uint32_t k = 0; k < extents.bytes / 4; ++k) elements *= word();
    skip(extents.unread - extents.bytes);
    return elements;
  }

  /// All of a structure's field names are padded to one length.
  std::uint32_t readFieldCount(std::uint64_t& left) {
    const Part length = skipPart(left);
    const Part names = skipPart(left);
    demand(length.type == MAT_T_INT32 && length.bytes == 4 && length.unread == 0);
    if (names.bytes == 0) return 0;
    demand(names.type == MAT_T_INT8 && length.in_tag > 0 && names.bytes % length.in_tag == 0);
    return names.bytes / length.in_tag;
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
