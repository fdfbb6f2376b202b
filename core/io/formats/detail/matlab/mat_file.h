#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rotascope/io/load.h"

struct matvar_t;
struct _mat_t;

namespace rotascope::io {

/// A MATLAB value, or a part of one, which keeps the whole alive. Asking for what it is not throws a Fault.
class MatValue {
 public:
  MatValue(std::shared_ptr<matvar_t> variable, std::string name);

  /// As MATLAB would write it, such as "P{3}".
  const std::string& name() const { return name_; }
  /// 1 beyond the last dimension.
  std::size_t extent(int dimension) const;
  /// The number of elements.
  std::size_t size() const;
  /// Such as "RR is 3×3×12".
  std::string describe() const;

  /// An element of an array of any real type, counting down the columns.
  double at(std::size_t index) const;
  /// The same by row and column, of a sparse matrix too.
  double at(std::size_t row, std::size_t column) const;
  /// The rows in which a column is not zero, without a walk over a sparse matrix's zeros. NaN is a Fault.
  std::vector<std::size_t> nonzeroRows(std::size_t column) const;
  /// Nothing for a cell that is empty.
  std::optional<MatValue> cell(std::size_t index) const;
  /// Nothing where this is no structure, or the field is missing or empty.
  std::optional<MatValue> field(const std::string& field_name, std::size_t index = 0) const;
  /// In UTF-8. Empty where this is not text.
  std::string text() const;
  bool isCellArray() const;

 private:
  std::optional<MatValue> part(matvar_t* variable, std::string part_name) const;
  double stored(const void* data, std::size_t count, std::size_t index) const;

  std::shared_ptr<matvar_t> variable_;
  std::string name_;
};

/// A MAT-file of version 5 to 7.3, read through matio. Throws Fault.
class MatFile {
 public:
  MatFile(const std::filesystem::path& path, const LoadLimits& limits);

  bool has(const std::string& name) const;
  /// The variables, for a message.
  std::string listNames() const;
  MatValue read(const std::string& name) const;

 private:
  std::shared_ptr<_mat_t> file_;
  LoadLimits limits_;
  std::uint64_t file_bytes_ = 0;
  std::vector<std::string> names_;
};

}  // namespace rotascope::io
