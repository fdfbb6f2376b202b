#pragma once

#include <optional>
#include <string>
#include <vector>

namespace rotascope::experiments {

/// An experiment's results in rows, for people and for spreadsheets alike.
struct Table {
  struct Column {
    /// The CSV header.
    std::string key;
    std::string title;
  };

  struct Cell {
    /// Rounded, with its unit.
    std::string text;
    /// What the CSV holds in place of the text.
    std::optional<double> number;
    /// Whether it is the paper's, and not measured.
    bool quoted = false;
  };

  std::vector<Column> columns;
  std::vector<std::vector<Cell>> rows;
  /// Sentences that a reader of the rows needs.
  std::vector<std::string> notes;
};

Table::Cell countCell(std::size_t count);
Table::Cell numberCell(double value, int digits);
/// In the CSV as degrees.
Table::Cell angleCell(double angle_rad);
/// In the CSV from 0 to 1.
Table::Cell shareCell(double share);
Table::Cell holdsCell(bool holds);

std::string toCsv(const Table& table);
/// Aligned, so that it reads in a terminal too. The notes follow.
std::string toMarkdown(const Table& table);

}  // namespace rotascope::experiments
