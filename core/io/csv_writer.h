#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace rotascope {

/// Builds comma-separated text that is the same in every locale. Save it with writeFileAtomically().
class CsvWriter {
 public:
  /// Quoted where needed. Text that a spreadsheet would take for a formula gets a leading apostrophe.
  CsvWriter& text(std::string_view value);
  /// With the fewest digits that read back exactly. Nothing, NaN and infinity give an empty cell.
  CsvWriter& number(std::optional<double> value);
  CsvWriter& integer(std::uint64_t value);
  CsvWriter& texts(std::initializer_list<std::string_view> values);
  void endRow();

  /// Hands over the rows so far.
  std::string take();

 private:
  void beginCell();

  std::string rows_;
  bool in_row_ = false;
};

/// Undoes the apostrophe that CsvWriter::text() adds.
std::string_view withoutFormulaGuard(std::string_view cell);

}  // namespace rotascope
