#include "rotascope/io/formats/detail/colmap/descriptor_vfs.h"

#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

struct DescriptorFile : sqlite3_file {
  int descriptor;
};

int descriptorOf(sqlite3_file* file) {
  return static_cast<DescriptorFile*>(file)->descriptor;
}

int readBytes(sqlite3_file* file, void* bytes, int count, sqlite3_int64 offset) {
  const ssize_t got = pread(descriptorOf(file), bytes, count, offset);
  if (got < 0) return SQLITE_IOERR_READ;
  std::memset(static_cast<char*>(bytes) + got, 0, count - got);
  return got == count ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

int writeBytes(sqlite3_file* file, const void* bytes, int count, sqlite3_int64 offset) {
  for (int done = 0; done < count;) {
    const ssize_t put =
        pwrite(descriptorOf(file), static_cast<const char*>(bytes) + done, count - done, offset + done);
    if (put < 0 && errno != EINTR) return errno == ENOSPC ? SQLITE_FULL : SQLITE_IOERR_WRITE;
    done += std::max(static_cast<int>(put), 0);
  }
  return SQLITE_OK;
}

int measureSize(sqlite3_file* file, sqlite3_int64* size) {
  struct stat status {};
  if (fstat(descriptorOf(file), &status) != 0) return SQLITE_IOERR_FSTAT;
  *size = status.st_size;
  return SQLITE_OK;
}

/// Closing and syncing are left to the descriptor's owner.
constexpr sqlite3_io_methods kDescriptorMethods{
    .iVersion = 1,
    .xClose = [](sqlite3_file*) { return SQLITE_OK; },
    .xRead = readBytes,
    .xWrite = writeBytes,
    .xTruncate =
        [](sqlite3_file* file, sqlite3_int64 size) {
          return ftruncate(descriptorOf(file), size) == 0 ? SQLITE_OK : SQLITE_IOERR_TRUNCATE;
        },
    .xSync = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xFileSize = measureSize,
    .xLock = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; },
    .xCheckReservedLock =
        [](sqlite3_file*, int* is_reserved) {
          *is_reserved = 0;
          return SQLITE_OK;
        },
    .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
    .xSectorSize = [](sqlite3_file*) { return 4096; },
    .xDeviceCharacteristics = [](sqlite3_file*) { return 0; }};

int openDescriptor(sqlite3_vfs* /*own*/, const char* name, sqlite3_file* file, int flags, int* granted) {
  if ((flags & SQLITE_OPEN_MAIN_DB) == 0) {
    sqlite3_vfs* usual = sqlite3_vfs_find("unix-none");
    constexpr int kTemporary = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_EXCLUSIVE |
                               SQLITE_OPEN_DELETEONCLOSE | SQLITE_OPEN_TEMP_JOURNAL;
    return usual->xOpen(usual, nullptr, file, kTemporary, granted);
  }
  static_cast<DescriptorFile*>(file)->descriptor = static_cast<int>(parseWholeNumber(name).value_or(-1));
  file->pMethods = &kDescriptorMethods;
  if (granted != nullptr) *granted = flags;
  return SQLITE_OK;
}

sqlite3_vfs makeDescriptorVfs() {
  sqlite3_vfs vfs = *sqlite3_vfs_find("unix-none");
  vfs.zName = "rotascope-descriptor";
  vfs.szOsFile = std::max<int>(vfs.szOsFile, sizeof(DescriptorFile));
  vfs.xOpen = openDescriptor;
  vfs.xDelete = [](sqlite3_vfs*, const char*, int) { return SQLITE_OK; };
  vfs.xAccess = [](sqlite3_vfs*, const char*, int, int* exists) {
    *exists = 0;
    return SQLITE_OK;
  };
  vfs.xFullPathname = [](sqlite3_vfs*, const char* name, int room, char* full) {
    sqlite3_snprintf(room, full, "%s", name);
    return SQLITE_OK;
  };
  return vfs;
}

}  // namespace

const char* descriptorVfs() {
  static sqlite3_vfs vfs = makeDescriptorVfs();
  [[maybe_unused]] static const int registered = sqlite3_vfs_register(&vfs, 0);
  return vfs.zName;
}

}  // namespace rotascope::io
