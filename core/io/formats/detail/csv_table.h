#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/io/detail/codec.h"

namespace rotascope::io {

/// The row of a CSV file that names its columns. Names count without case, blanks and punctuation.
class CsvHeader {
 public:
  /// The first line of the sample that names a rotation's columns, so that a title may come before it.
  static std::optional<CsvHeader> find(const Sample& sample);

  /// The column with the first of these names that there is.
  std::optional<std::size_t> column(std::initializer_list<std::string_view> names) const;
  /// One column for each name, or none unless all are there.
  std::vector<std::size_t> columns(std::initializer_list<std::string_view> names) const;

  /// A quaternion's four from w on, or a matrix's nine by rows.
  const std::vector<std::size_t>& rotationColumns() const { return rotation_; }
  const std::vector<std::string>& names() const { return names_; }
  char separator() const { return separator_; }
  std::size_t line() const { return line_; }

 private:
  static std::optional<CsvHeader> parse(const Line& line, char separator);

  std::vector<std::string> names_;
  std::vector<std::size_t> rotation_;
  char separator_ = ',';
  std::size_t line_ = 0;
};

/// The rows below a header. Asking for a cell that is empty or of the wrong kind throws a Fault.
class CsvTable {
 public:
  /// Moves the input to the header's line.
  explicit CsvTable(const Reading& reading);

  const CsvHeader& header() const { return header_; }

  /// Moves to the next row that holds something. False at the end.
  bool next();
  /// Where the row begins.
  std::size_t line() const { return line_; }

  bool has(std::size_t column) const { return column < cells_.size() && !cells_[column].empty(); }
  std::string_view text(std::size_t column) const;
  double number(std::size_t column) const;
  Vector3 vector3(std::span<const std::size_t> columns) const;
  /// A quaternion is as written.
  Rotation rotation() const;

 private:
  void split(const Line& line);
  bool isRowOfUnits() const;

  const Reading& reading_;
  CsvHeader header_;
  std::size_t line_ = 0;
  bool is_first_row_ = true;
  /// A row with quotes, which `cells_` then point into.
  std::string unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace rotascope::io
