#include "rotascope/io/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <new>
#include <optional>
#include <random>
#include <string>
#include <system_error>
#include <utility>

#include "rotascope/io/text.h"

namespace rotascope {
namespace {

/// N, for a path in the folder /proc/self/fd.
std::optional<int> descriptorNamedBy(const std::filesystem::path& path) {
  const std::optional<std::uint64_t> number = io::parseWholeNumber(path.filename().string());
  std::error_code ignored;
  if (!number || !equivalent(path.parent_path(), "/proc/self/fd", ignored)) return std::nullopt;
  return static_cast<int>(*number);
}

/// Follows links to their end, which need not exist, or to an open descriptor.
std::filesystem::path endOfLinks(std::filesystem::path path) {
  constexpr int kMostLinks = 40;
  for (int link = 0; link < kMostLinks && !descriptorNamedBy(path); ++link) {
    std::error_code not_a_link;
    const std::filesystem::path next = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

/// Opening such a stream's file anew would lose its position, and replacing it would erase what ">>" kept.
std::optional<int> openStreamAt(const std::filesystem::path& path) {
  return path == "-" ? STDOUT_FILENO : descriptorNamedBy(endOfLinks(path));
}

std::shared_ptr<z_stream> newDeflater() {
  std::shared_ptr<z_stream> stream(new z_stream(), [](z_stream* ended) {
    deflateEnd(ended);
    delete ended;
  });
  // Digits barely compress better at the slower levels.
  if (deflateInit2(stream.get(), Z_BEST_SPEED, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  return stream;
}

std::filesystem::path temporaryNameBeside(const std::filesystem::path& target) {
  std::random_device entropy;
  return target.parent_path() / (".rotascope-" + std::to_string(entropy()) + std::to_string(entropy()));
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path path) : path_(std::move(path)) {
  if (io::lowercase(path_.extension().string()) == ".gz") deflater_ = newDeflater();
  if (const std::optional<int> stream = openStreamAt(path_)) {
    if ((fcntl(*stream, F_GETFL) & O_ACCMODE) == O_RDONLY)
      throw OutputError(path_, "is open only for reading");
    descriptor_ = fcntl(*stream, F_DUPFD_CLOEXEC, 0);
    if (descriptor_ < 0) fail();
    return;
  }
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
    descriptor_ = open((target_.parent_path() / ".").c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor_ >= 0) return;
  }
  temporary_ = temporaryNameBeside(target_);
  descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
}

void AtomicFile::write(std::string_view bytes) {
  if (!deflater_) return writePlain(bytes);
  // zlib counts in 32 bits.
  constexpr std::size_t kPieceBytes = std::size_t{1} << 30;
  for (std::size_t at = 0; at < bytes.size(); at += kPieceBytes)
    writePacked(bytes.substr(at, kPieceBytes), false);
}

void AtomicFile::writePacked(std::string_view bytes, bool is_last) {
  deflater_->next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  deflater_->avail_in = bytes.size();
  std::string packed(std::size_t{1} << 16, '\0');
  do {
    deflater_->next_out = reinterpret_cast<Bytef*>(packed.data());
    deflater_->avail_out = packed.size();
    deflate(deflater_.get(), is_last ? Z_FINISH : Z_NO_FLUSH);
    writePlain(std::string_view(packed).substr(0, packed.size() - deflater_->avail_out));
  } while (deflater_->avail_out == 0);
}

void AtomicFile::writePlain(std::string_view bytes) {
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
  if (deflater_) writePacked({}, true);
  deflater_.reset();
  if (!target_.empty() && fsync(descriptor_) != 0) fail();
}

void AtomicFile::nameDraft() {
  if (!temporary_.empty()) return;
  const std::filesystem::path name = temporaryNameBeside(target_);
  const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
  if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) fail();
  temporary_ = name;
}

int AtomicFile::draft() const {
  if (target_.empty() || deflater_)
    throw OutputError(path_, "this format needs a plain file: it cannot be compressed or go to a stream");
  return descriptor_;
}

void AtomicFile::commit() {
  sync();
  if (target_.empty()) return;
  nameDraft();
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

void checkWritable(const std::filesystem::path& path) {
  std::error_code ignored;
  // Opening a named pipe waits for its reader, and closing it again would end that reader.
  if (openStreamAt(path) || !is_fifo(path, ignored)) const AtomicFile never_committed(path);
}

bool isOpenStream(const std::filesystem::path& path) {
  return openStreamAt(path).has_value();
}

bool isStandardOutput(const std::filesystem::path& path) {
  return openStreamAt(path) == STDOUT_FILENO;
}

std::string contentName(const std::filesystem::path& path) {
  std::string name = io::lowercase(path.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return name;
}

}  // namespace rotascope
