#pragma once

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace rotascope::io {

/// An SQLite file, opened so that nothing is written in it or beside it. Throws Fault and Cancelled.
class ReadOnlyDatabase {
 public:
  ReadOnlyDatabase(const std::filesystem::path& path, std::stop_token stop);
  ReadOnlyDatabase(const ReadOnlyDatabase&) = delete;
  ReadOnlyDatabase& operator=(const ReadOnlyDatabase&) = delete;
  ~ReadOnlyDatabase() = default;

  bool hasTable(std::string_view name) const;

  /// Copies the database, with what its log holds, into the empty file that is open at `descriptor`, and runs
  /// `sql` on the copy.
  void copyTo(int descriptor, const std::string& sql) const;

 private:
  friend class Query;
  [[noreturn]] void fail() const;

  std::stop_token stop_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

/// The rows of one SELECT. A column that the table lacks reads as NULL: zero, or empty.
class Query {
 public:
  Query(const ReadOnlyDatabase& database, const char* sql);

  /// Starts again, with this in place of the "?".
  void restart(std::int64_t value);
  bool next();

  std::int64_t integer(std::string_view column) const;
  /// Text or a blob, valid until the next row.
  std::string_view bytes(std::string_view column) const;

  /// The whole values in a blob.
  template <typename Value>
  std::vector<Value> values(std::string_view column) const {
    const std::string_view blob = bytes(column);
    std::vector<Value> all(blob.size() / sizeof(Value));
    if (!all.empty()) std::memcpy(all.data(), blob.data(), all.size() * sizeof(Value));
    return all;
  }

 private:
  /// Negative if there is none.
  int indexOf(std::string_view column) const;

  const ReadOnlyDatabase& database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

}  // namespace rotascope::io
