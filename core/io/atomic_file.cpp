#include "rotascope/io/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <string>
#include <system_error>
#include <utility>

namespace rotascope {
namespace {

/// Follows links to their end, which need not exist.
std::filesystem::path endOfLinks(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  for (int link = 0; link < kMostLinks; ++link) {
    std::error_code not_a_link;
    const std::filesystem::path next = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

std::filesystem::path temporaryNameBeside(const std::filesystem::path& target) {
  std::random_device entropy;
  return target.parent_path() / (".rotascope-" + std::to_string(entropy()) + std::to_string(entropy()));
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path path) : path_(std::move(path)) {
  struct stat old {};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) fail();
    return;
  }
  // Renaming would replace a read-only file without complaint.
  if (exists ? faccessat(AT_FDCWD, path_.c_str(), W_OK, AT_EACCESS) != 0 : errno != ENOENT || path_.empty())
    fail();
  target_ = endOfLinks(path_);
  openBeside();
  if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::openBeside() {
  // A file without a name vanishes with the process. Naming it later needs /proc.
  if (access("/proc/self/fd", F_OK) == 0) {
    descriptor_ = open((target_.parent_path() / ".").c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) return;
  }
  temporary_ = temporaryNameBeside(target_);
  descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
}

void AtomicFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno != EINTR) {
      fail();
    }
  }
}

void AtomicFile::sync() {
  if (!target_.empty() && fsync(descriptor_) != 0) fail();
}

void AtomicFile::commit() {
  if (target_.empty()) return;
  sync();
  if (temporary_.empty()) {
    const std::filesystem::path name = temporaryNameBeside(target_);
    const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) fail();
    temporary_ = name;
  }
  if (close(std::exchange(descriptor_, -1)) != 0 || rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void AtomicFile::fail() const {
  const int error = errno;
  throw OutputError(path_, "cannot be written: " + std::generic_category().message(error));
}

void writeFileAtomically(const std::filesystem::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace rotascope
