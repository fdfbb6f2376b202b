#include "rotascope/io/formats/detail/colmap/sqlite.h"

#include <sqlite3.h>

#include <string>
#include <system_error>
#include <utility>

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/formats/detail/colmap/descriptor_vfs.h"
#include "rotascope/io/text.h"
#include "rotascope/support/cancellation.h"

namespace rotascope::io {
namespace {

/// Every byte is escaped, so that a "?" or "#" in a name stays part of it.
std::string fileUri(const std::filesystem::path& path) {
  std::string uri = "file:";
  for (const char c : path.string()) uri += percentEscaped(c);
  return uri;
}

}  // namespace

ReadOnlyDatabase::ReadOnlyDatabase(const std::filesystem::path& path, std::stop_token stop)
    : stop_(std::move(stop)), handle_(nullptr, sqlite3_close) {
  // Even a reader makes files beside a database in WAL mode, unless told that it is immutable. But then it
  // ignores a log that COLMAP left behind. That is read without locks, with its index in memory.
  std::error_code has_no_log;
  const std::filesystem::path real = std::filesystem::canonical(path);
  const bool has_log = std::filesystem::file_size(real.string() + "-wal", has_no_log) > 0 && !has_no_log;
  const std::string uri = fileUri(real) + (has_log ? "?vfs=unix-none" : "?immutable=1");
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(uri.c_str(), &handle, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
  handle_.reset(handle);
  if (status != SQLITE_OK) fail();
  sqlite3_db_config(handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  // A view could compute without end.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_progress_handler(
      handle, 10'000,
      [](void* token) -> int { return static_cast<std::stop_token*>(token)->stop_requested(); }, &stop_);
  if (sqlite3_exec(handle, "PRAGMA locking_mode = EXCLUSIVE", nullptr, nullptr, nullptr) != SQLITE_OK) fail();
}

bool ReadOnlyDatabase::hasTable(std::string_view name) const {
  Query tables(*this, "SELECT name FROM sqlite_master WHERE type = 'table'");
  while (tables.next()) {
    if (tables.bytes("name") == name) return true;
  }
  return false;
}

void ReadOnlyDatabase::copyTo(int descriptor, const std::string& sql) const {
  sqlite3* opened = nullptr;
  // Nobody else knows the file, so it needs no locks, and no journal since a failure discards it.
  const int status =
      sqlite3_open_v2(std::to_string(descriptor).c_str(), &opened, SQLITE_OPEN_READWRITE, descriptorVfs());
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> copy(opened, sqlite3_close);
  const auto demand = [&](int result) {
    throwIfStopped(stop_);
    if (result != SQLITE_OK) throw Fault("the database cannot be copied: " + asUtf8(sqlite3_errstr(result)));
  };
  const auto run = [&](const std::string& text) {
    demand(sqlite3_exec(copy.get(), text.c_str(), nullptr, nullptr, nullptr));
  };
  demand(status);
  sqlite3_db_config(copy.get(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
  sqlite3_db_config(copy.get(), SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  run("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF");
  sqlite3_backup* backup = sqlite3_backup_init(copy.get(), "main", handle_.get(), "main");
  if (!backup) demand(sqlite3_errcode(copy.get()));
  constexpr int kPagesBetweenChecks = 4096;
  int progress = SQLITE_OK;
  while (progress == SQLITE_OK && !stop_.stop_requested())
    progress = sqlite3_backup_step(backup, kPagesBetweenChecks);
  sqlite3_backup_finish(backup);
  demand(progress == SQLITE_DONE ? SQLITE_OK : progress);
  // The copy has the original's journal mode now. Without one, the changes go into the file itself.
  run("PRAGMA journal_mode = OFF; BEGIN;" + sql + "COMMIT; PRAGMA journal_mode = OFF");
}

void ReadOnlyDatabase::fail() const {
  throwIfStopped(stop_);
  throw Fault("the database cannot be read: " + asUtf8(sqlite3_errmsg(handle_.get())));
}

Query::Query(const ReadOnlyDatabase& database, const char* sql)
    : database_(database), statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(database.handle_.get(), sql, -1, &statement, nullptr) != SQLITE_OK) database.fail();
  statement_.reset(statement);
}

void Query::restart(std::int64_t value) {
  sqlite3_reset(statement_.get());
  sqlite3_bind_int64(statement_.get(), 1, value);
}

bool Query::next() {
  const int status = sqlite3_step(statement_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) database_.fail();
  return status == SQLITE_ROW;
}

int Query::indexOf(std::string_view column) const {
  int index = sqlite3_column_count(statement_.get()) - 1;
  while (index >= 0 && sqlite3_column_name(statement_.get(), index) != column) --index;
  return index;
}

std::int64_t Query::integer(std::string_view column) const {
  const int index = indexOf(column);
  return index < 0 ? 0 : sqlite3_column_int64(statement_.get(), index);
}

std::string_view Query::bytes(std::string_view column) const {
  const int index = indexOf(column);
  const void* data = index < 0 ? nullptr : sqlite3_column_blob(statement_.get(), index);
  if (!data) return {};
  return {static_cast<const char*>(data),
          static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), index))};
}

}  // namespace rotascope::io
