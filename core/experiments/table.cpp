#include "rotascope/experiments/table.h"

#include <algorithm>

#include "rotascope/io/csv_writer.h"
#include "rotascope/scene/wording.h"

namespace rotascope::experiments {
namespace {

/// A file's name must neither end its cell nor steer the terminal.
std::string markdownCell(const std::string& text) {
  std::string cell;
  for (const char byte : text) {
    if (byte == '|' || byte == '<') cell += '\\';
    cell += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
  }
  return cell;
}

}  // namespace

Table::Cell countCell(std::size_t count) {
  return {std::to_string(count), static_cast<double>(count)};
}

Table::Cell numberCell(double value, int digits) {
  return {numberText(value, digits), value};
}

Table::Cell angleCell(double angle_rad) {
  return {degreesText(angle_rad), toDegrees(angle_rad)};
}

Table::Cell shareCell(double share) {
  return {numberText(100 * share, 3) + "%", share};
}

Table::Cell holdsCell(bool holds) {
  return {holds ? "holds" : "fails"};
}

std::string toCsv(const Table& table) {
  CsvWriter csv;
  for (const Table::Column& column : table.columns) csv.text(column.key);
  csv.endRow();
  for (const auto& row : table.rows) {
    for (const Table::Cell& cell : row) cell.number ? csv.number(cell.number) : csv.text(cell.text);
    csv.endRow();
  }
  return csv.take();
}

std::string toMarkdown(const Table& table) {
  std::vector<std::string> lines(table.rows.size() + 2, "|");
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    std::vector<std::string> cells{table.columns[c].title, "---"};
    for (const auto& row : table.rows) cells.push_back(markdownCell(row[c].text));
    const std::size_t width = columnsOf(std::ranges::max(cells, {}, columnsOf));
    const bool numeric =
        std::ranges::any_of(table.rows, [c](const auto& row) { return row[c].number.has_value(); });
    cells[1] = std::string(width - 1, '-') + (numeric ? ':' : '-');
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const std::string padding(width - columnsOf(cells[line]), ' ');
      lines[line].append(" ").append(numeric ? padding + cells[line] : cells[line] + padding).append(" |");
    }
  }
  if (!table.notes.empty()) lines.emplace_back();
  lines.insert(lines.end(), table.notes.begin(), table.notes.end());
  std::string text;
  for (const std::string& line : lines) text.append(line).append("\n");
  return text;
}

}  // namespace rotascope::experiments
