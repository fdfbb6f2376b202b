#include "rotascope/io/formats/detail/csv_table.h"

#include <algorithm>
#include <array>
#include <utility>

#include "rotascope/io/csv_writer.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// Text never holds a zero byte, so one can stand between cells once their quotes are gone.
constexpr char kCellBreak = '\0';

/// Appends a line to a row, with kCellBreak for separators and without quotes. Returns whether a quote is
/// open.
bool appendUnquoted(std::string_view text, char separator, bool in_quotes, std::string& row) {
  bool at_cell_start = !in_quotes;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"' && in_quotes && text.substr(at + 1).starts_with('"')) {
      row += text[++at];
    } else if (c == '"' && (in_quotes || at_cell_start)) {
      in_quotes = !in_quotes;
    } else {
      row += c == separator && !in_quotes ? kCellBreak : c;
    }
    at_cell_start = !in_quotes && (c == separator || (at_cell_start && isBlank(c)));
  }
  return in_quotes;
}

void splitCells(std::string_view row, char separator, bool merge_separators,
                std::vector<std::string_view>& cells) {
  constexpr std::size_t kMostColumns = 1 << 16;
  cells.clear();
  for (std::size_t begin = 0; begin <= row.size() && cells.size() < kMostColumns;) {
    const std::size_t end = std::min(row.find(separator, begin), row.size());
    const std::string_view cell = trimmed(row.substr(begin, end - begin));
    if (!cell.empty() || !merge_separators) cells.push_back(cell);
    begin = end + 1;
  }
}

/// "Q_w" gives "qw", and "weight (inliers)" gives "weight".
std::string columnKey(std::string_view name) {
  std::string key = lowercase(name.substr(0, name.find(" (")).substr(0, name.find(" [")));
  std::erase_if(key, [](char c) { return !isDigit(c) && (c < 'a' || c > 'z'); });
  return key;
}

CsvHeader requireHeader(const Sample& sample) {
  if (std::optional<CsvHeader> header = CsvHeader::find(sample)) return *header;
  throw InputError(sample.path, 1,
                   "no row names the columns of a rotation: qw, qx, qy and qz, or r11 to r33");
}

}  // namespace

std::optional<CsvHeader> CsvHeader::parse(const Line& line, char separator) {
  std::string text = withPlainSpaces(separator == '\t' ? line.text() : trimmed(line.text()));
  // NumPy writes the header as a comment.
  for (const std::string_view mark : {"# ", "% ", "// "}) {
    if (text.starts_with(mark)) text.erase(0, mark.size());
  }
  std::string row;
  appendUnquoted(text, separator, false, row);
  std::vector<std::string_view> cells;
  splitCells(row, kCellBreak, separator == ' ', cells);

  CsvHeader header;
  header.separator_ = separator;
  header.line_ = line.number();
  for (const std::string_view cell : cells) header.names_.push_back(columnKey(cell));
  const auto is_there = [&](const std::string& key) { return std::ranges::count(header.names_, key) > 0; };
  const auto try_columns = [&](const std::string& prefix, std::initializer_list<const char*> suffixes) {
    if (!header.rotation_.empty() ||
        !std::ranges::all_of(suffixes, [&](const char* end) { return is_there(prefix + end); }))
      return;
    for (const char* suffix : suffixes)
      header.rotation_.push_back(std::ranges::find(header.names_, prefix + suffix) - header.names_.begin());
  };
  // The longer ones are EuRoC's and ROS's.
  for (const char* prefix :
       {"q", "quat", "quaternion", "rot", "rotation", "orientation", "qrs", "poseorientation",
        "fieldposeorientation", "fieldposeposeorientation", "fieldtransformrotation"}) {
    try_columns(prefix, {"w", "x", "y", "z"});
  }
  for (const char* prefix : {"r", "m", "rot", "rotation"}) {
    try_columns(prefix, {"11", "12", "13", "21", "22", "23", "31", "32", "33"});
    try_columns(prefix, {"00", "01", "02", "10", "11", "12", "20", "21", "22"});
  }
  try_columns("", {"w", "x", "y", "z"});
  return header.rotation_.empty() ? std::nullopt : std::optional(header);
}

std::optional<CsvHeader> CsvHeader::find(const Sample& sample) {
  constexpr std::size_t kMostTitleLines = 20;
  for (const Line& line : std::span(sample.lines).first(std::min(sample.lines.size(), kMostTitleLines))) {
    for (const char separator : {',', ';', '\t', '|', ' '}) {
      if (std::optional<CsvHeader> header = parse(line, separator)) return header;
    }
  }
  // TUM's and COLMAP's files name their columns in a comment too, so this one must be split as the rows are.
  if (sample.lines.empty() || !sample.last_opening_comment) return std::nullopt;
  for (const char separator : {',', ';'}) {
    const auto count = [&](const Line& line) { return std::ranges::count(line.text(), separator); };
    if (count(*sample.last_opening_comment) != count(sample.lines[0])) continue;
    if (std::optional<CsvHeader> header = parse(*sample.last_opening_comment, separator)) return header;
  }
  // Between blanks, as NumPy writes by default, only a table of edges that cannot be GLOMAP's or 1DSfM's,
  // whose conventions differ, or a trajectory whose quaternions are not in TUM's order.
  for (const char separator : {' ', '\t'}) {
    std::optional<CsvHeader> header = parse(*sample.last_opening_comment, separator);
    if (!header || header->names_.size() != sample.fields(0).size() || header->names_.size() < 6) continue;
    const std::string ends = header->names_[0] + " " + header->names_[1];
    const bool is_of_edges =
        std::ranges::count(std::array{"i j", "from to", "source target", "id1 id2"}, ends) > 0;
    const bool has_known_layout =
        header->rotation_[0] == 2 && (header->names_.size() == 9 || header->names_.size() == 14);
    const bool is_w_first_trajectory = header->names_[0].starts_with("time") && header->rotation_[0] == 4;
    if ((is_of_edges && !has_known_layout) || is_w_first_trajectory) return header;
  }
  return std::nullopt;
}

std::optional<std::size_t> CsvHeader::column(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    const std::size_t found = std::ranges::find(names_, name) - names_.begin();
    if (found < names_.size() && std::ranges::count(rotation_, found) == 0) return found;
  }
  return std::nullopt;
}

std::vector<std::size_t> CsvHeader::columns(std::initializer_list<std::string_view> names) const {
  std::vector<std::size_t> found;
  for (const std::string_view name : names) {
    const std::optional<std::size_t> one = column({name});
    if (!one) return {};
    found.push_back(*one);
  }
  return found;
}

CsvTable::CsvTable(const Reading& reading)
    : reading_(reading), header_(requireHeader(reading.input.sample())) {
  while (const std::optional<Line> line = reading.input.nextRaw()) {
    if (line->number() == header_.line()) break;
    if (!line->holdsNothing() && !lowercase(line->rest()).starts_with("sep=")) {
      reading.warnings.count({"Skipped", "line", "above the header"}, line->number());
    }
  }
  for (const std::size_t column : header_.rotationColumns()) {
    const std::string& name = header_.names()[column];
    if (std::ranges::count(header_.names(), name) > 1) throw Fault("two columns are named " + excerpt(name));
  }
}

void CsvTable::split(const Line& line) {
  const char separator = header_.separator();
  if (line.text().find('"') == std::string_view::npos)
    return splitCells(line.text(), separator, separator == ' ', cells_);
  unquoted_.clear();
  for (bool open = appendUnquoted(line.text(), separator, false, unquoted_); open;) {
    const std::optional<Line> more = reading_.input.nextRaw();
    if (!more || unquoted_.size() > reading_.job.options.limits.line_bytes) {
      throw InputError(reading_.input.path(), line_, "a quote opens here and never closes");
    }
    if (unquoted_.ends_with('\r')) unquoted_.pop_back();
    unquoted_ += '\n';
    open = appendUnquoted(more->text(), separator, true, unquoted_);
  }
  splitCells(unquoted_, kCellBreak, separator == ' ', cells_);
}

bool CsvTable::isRowOfUnits() const {
  const auto is_unit = [](std::string_view cell) {
    return cell.starts_with('[') || cell.starts_with('(') ||
           std::ranges::count(std::array{"-", "–", "m", "mm", "s", "ns", "rad", "deg", "°", "px"}, cell) > 0;
  };
  const auto is_number = [](std::string_view cell) { return cell != "1" && parseNumber(cell); };
  const auto is_word = [&](std::size_t column) { return has(column) && cells_[column] != "1"; };
  return std::ranges::none_of(cells_, is_number) &&
         (std::ranges::any_of(cells_, is_unit) || std::ranges::all_of(header_.rotationColumns(), is_word));
}

bool CsvTable::next() {
  const std::vector<std::string>& names = header_.names();
  while (const std::optional<Line> line = reading_.input.nextRaw()) {
    line_ = line->number();
    if (line->holdsNothing()) {
      // A name may begin with a comment mark too, so one that looks like a row does not go unmentioned.
      if (std::ranges::count(line->text(), header_.separator()) + 1 >= std::ssize(names) &&
          !line->rest().empty()) {
        reading_.warnings.count({"Skipped", "row", "that begins with a comment mark"}, line_);
      }
      continue;
    }
    split(*line);
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    const std::size_t first = header_.rotationColumns()[0];
    const bool is_header_again =
        has(first) && cells_[first][0] > '9' && columnKey(cells_[first]) == names[first];
    if (cells_.empty() || is_header_again) continue;
    if (std::exchange(is_first_row_, false) && isRowOfUnits()) {
      reading_.warnings.count({"Skipped", "row", "of units"}, line_);
      continue;
    }
    if (cells_[0] == "Total" || cells_[0] == "Sum") {
      reading_.warnings.count({"Skipped", "row", "of totals"}, line_);
      continue;
    }
    if (cells_.size() > names.size()) {
      throw Fault("the row has " + std::to_string(cells_.size()) + " cells and the header " +
                  std::to_string(names.size()) +
                  "; a decimal comma needs quotes, or semicolons between the cells");
    }
    return true;
  }
  return false;
}

std::string_view CsvTable::text(std::size_t column) const {
  if (!has(column)) {
    throw Fault(
        (column < cells_.size() ? "the row has nothing in column " : "the row is cut off before column ") +
        excerpt(header_.names()[column]));
  }
  return withoutFormulaGuard(cells_[column]);
}

double CsvTable::number(std::size_t column) const {
  const std::string_view cell = text(column);
  refuseAmbiguousNumber(cell, cells_);
  return finiteNumber(cell);
}

Vector3 CsvTable::vector3(std::span<const std::size_t> columns) const {
  return {number(columns[0]), number(columns[1]), number(columns[2])};
}

Rotation CsvTable::rotation() const {
  const std::vector<std::size_t>& columns = header_.rotationColumns();
  Matrix3 values{};
  for (std::size_t k = 0; k < columns.size(); ++k) values[k] = number(columns[k]);
  return columns.size() == 4 ? Rotation{values[0], values[1], values[2], values[3]}
                             : rotationFromMatrix(values);
}

}  // namespace rotascope::io
