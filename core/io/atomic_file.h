#pragma once

#include <filesystem>
#include <string_view>

#include "rotascope/io/errors.h"

namespace rotascope {

/// A file that appears whole at commit(), or not at all. Until then an old file at the path is untouched,
/// even if the process is killed. A symbolic link is followed, an old file's permissions are kept, and a
/// pipe or device is written directly. Every member throws OutputError.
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
  void sync();
  void commit();

 private:
  void openBeside();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  /// What commit() replaces. Empty for a pipe or device.
  std::filesystem::path target_;
  /// Empty while the file has no name.
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

void writeFileAtomically(const std::filesystem::path& path, std::string_view bytes);

}  // namespace rotascope
