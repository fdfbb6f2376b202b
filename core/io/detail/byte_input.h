#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "rotascope/io/detail/load_job.h"

struct z_stream_s;

namespace rotascope::io {

/// The bytes of a file or pipe, unpacked if they are gzip. Reports progress. Throws InputError and Cancelled.
class ByteInput {
 public:
  ByteInput(std::filesystem::path path, const LoadJob& job);
  ByteInput(const ByteInput&) = delete;
  ByteInput& operator=(const ByteInput&) = delete;
  ~ByteInput();

  const std::filesystem::path& path() const { return path_; }
  bool isPacked() const { return inflater_ != nullptr; }
  /// How many bytes read() will give in all, where that is known.
  std::optional<std::uint64_t> size() const { return isPacked() ? std::nullopt : file_bytes_; }

  /// Fills all of `bytes` unless the file ends. Returns how many it filled.
  std::size_t read(std::span<char> bytes);

 private:
  std::size_t readFile(std::span<char> bytes);
  std::size_t unpack(std::span<char> bytes);

  std::filesystem::path path_;
  const LoadJob& job_;
  std::ifstream file_;
  std::optional<std::uint64_t> file_bytes_;
  std::uint64_t bytes_read_ = 0;
  /// Read from the file to look for gzip's signature, and not yet passed on.
  std::string peeked_;

  std::unique_ptr<z_stream_s> inflater_;
  std::string packed_;
  std::uint64_t bytes_unpacked_ = 0;
  bool inside_member_ = false;
};

}  // namespace rotascope::io
