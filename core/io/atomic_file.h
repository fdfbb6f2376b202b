#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "rotascope/io/errors.h"

struct z_stream_s;

namespace rotascope {

/// The one way in which anything is written: a file that appears whole at commit(), or not at all. Until then
/// an old file at the path is untouched, even if the process is killed. A symbolic link is followed, and an
/// old file's permissions are kept. A name that ends in ".gz" is compressed. A pipe or device is written
/// directly, and "-", /dev/stdout and /dev/fd/N continue the stream that is open there. Every member throws
/// OutputError.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Discards what was not committed.
  ~AtomicFile();

  /// Not buffered.
  void write(std::string_view bytes);
  /// Puts the bytes on the disk, so that files that belong together can all be complete before one appears.
  /// Nothing more may be written.
  void sync();
  void commit();

  /// In place of write(), for a format that is not written in order: the descriptor of the empty file that
  /// commit() will put in place. It can be read too.
  int draft() const;

 private:
  void writePlain(std::string_view bytes);
  void writePacked(std::string_view bytes, bool is_last);
  void nameDraft();
  void openBeside();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  /// What commit() replaces. Empty for a pipe or device.
  std::filesystem::path target_;
  /// Empty while the file has no name.
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  /// Null unless the file is compressed and not yet complete.
  std::shared_ptr<z_stream_s> deflater_;
};

void writeFileAtomically(const std::filesystem::path& path, std::string_view bytes);

/// Throws the OutputError that AtomicFile would for a place that cannot be written, and changes nothing.
void checkWritable(const std::filesystem::path& path);

/// Whether the path names a stream that this process has open, as "-" and /dev/fd/3 do.
bool isOpenStream(const std::filesystem::path& path);

/// Whether what is written there goes to this process's standard output.
bool isStandardOutput(const std::filesystem::path& path);

/// The part of a path that says what the file holds: its name in lower case, without ".gz".
std::string contentName(const std::filesystem::path& path);

}  // namespace rotascope
