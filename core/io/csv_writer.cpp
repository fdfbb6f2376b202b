#include "rotascope/io/csv_writer.h"

#include <cmath>
#include <utility>

#include "rotascope/io/text.h"

namespace rotascope {
namespace {

/// Looks past apostrophes, so that text which has one of its own can be told from guarded text.
bool needsFormulaGuard(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

}  // namespace

CsvWriter& CsvWriter::text(std::string_view value) {
  beginCell();
  const bool quote =
      value.find_first_of(",;\"#\t\r\n") != std::string_view::npos || value != io::trimmed(value);
  if (quote) rows_ += '"';
  if (needsFormulaGuard(value)) rows_ += '\'';
  for (const char c : value) rows_.append(c == '"' ? 2 : 1, c);
  if (quote) rows_ += '"';
  return *this;
}

CsvWriter& CsvWriter::number(std::optional<double> value) {
  beginCell();
  if (value && std::isfinite(*value)) io::appendShortest(rows_, *value);
  return *this;
}

CsvWriter& CsvWriter::integer(std::uint64_t value) {
  beginCell();
  rows_ += std::to_string(value);
  return *this;
}

CsvWriter& CsvWriter::texts(std::initializer_list<std::string_view> values) {
  for (const std::string_view value : values) text(value);
  return *this;
}

void CsvWriter::endRow() {
  rows_ += '\n';
  in_row_ = false;
}

std::string CsvWriter::take() {
  return std::exchange(rows_, {});
}

void CsvWriter::beginCell() {
  if (std::exchange(in_row_, true)) rows_ += ',';
}

std::string_view withoutFormulaGuard(std::string_view cell) {
  return cell.starts_with('\'') && needsFormulaGuard(cell) ? cell.substr(1) : cell;
}

}  // namespace rotascope
