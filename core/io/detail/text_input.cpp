#include "rotascope/io/detail/text_input.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <system_error>
#include <utility>

#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

/// Small enough to stay in the processor's cache between reading and parsing.
constexpr std::size_t kPieceBytes = std::size_t{1} << 18;

/// Files that were joined have a byte-order mark in the middle too.
Line lineOf(std::string_view text, std::size_t number, bool terminated) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  return {text, number, terminated};
}

/// Closes up the terminal's colour codes, such as ESC[32m and grep's ESC[K, which a captured output may hold.
/// Returns the length of what is left.
std::size_t removeColourCodes(std::span<char> bytes) {
  const std::string_view text(bytes.data(), bytes.size());
  std::size_t length = std::min(text.find('\x1b'), text.size());
  for (std::size_t at = length; at < text.size(); ++at) {
    const std::size_t last =
        text.substr(at).starts_with("\x1b[") ? text.find_first_not_of("0123456789;:", at + 2) : text.size();
    if (last < text.size() && (text[last] == 'm' || text[last] == 'K')) {
      at = last;
    } else {
      bytes[length++] = text[at];
    }
  }
  return length;
}

}  // namespace

std::vector<std::string_view> Sample::fields(std::size_t line) const {
  return line < lines.size() ? lines[line].restFields() : std::vector<std::string_view>();
}

bool Sample::isRow(std::size_t line, std::size_t count, std::size_t names) const {
  const std::vector<std::string_view> row = fields(line);
  return row.size() == count &&
         std::ranges::all_of(std::span(row).subspan(names),
                             [](std::string_view field) { return parseNumber(field).has_value(); });
}

double Sample::shareWithQuaternionAt(std::size_t field) const {
  const std::size_t count = std::min<std::size_t>(lines.size(), 100);
  std::size_t found = 0;
  for (std::size_t line = 0; line < count; ++line) {
    const std::vector<std::string_view> row = fields(line);
    if (row.size() < field + 4) continue;
    double squared_length = 0;
    for (const std::string_view number : std::span(row).subspan(field, 4))
      squared_length += std::pow(parseNumber(number).value_or(2), 2);
    // Wide enough for two decimals.
    found += std::abs(squared_length - 1) < 0.02;
  }
  return count == 0 ? 0 : static_cast<double>(found) / count;
}

std::optional<std::filesystem::path> fileBeside(const std::filesystem::path& file, const std::string& name) {
  for (const char* ending : {"", ".gz"}) {
    std::error_code ignored;
    const std::filesystem::path beside = file.parent_path() / (name + ending);
    if (is_regular_file(beside, ignored)) return beside;
  }
  return std::nullopt;
}

TextInput::TextInput(std::filesystem::path path, const LoadJob& job)
    : bytes_(std::move(path), job), longest_line_(job.options.limits.line_bytes) {
  readPiece();
  if (const char* encoding = WideDecoder::encodingOf(text_)) {
    decoder_.emplace(encoding).decode(std::exchange(text_, {}), at_file_end_, text_);
    first_zero_ = text_.find('\0');
  }
  // For the sample. Bytes that are not text stay as they are.
  if (first_zero_ == std::string::npos) text_.resize(removeColourCodes(text_));
  // Old Macintosh programs end lines with a carriage return alone.
  if (text_.find('\n') >= text_.size() - 1 && text_.find('\r') < text_.size() - 2) line_end_ = '\r';
}

void TextInput::requirePlainFile() const {
  std::error_code ignored;
  if (bytes_.isPacked()) throw Fault("only text formats can be read as gzip: unpack the file first");
  if (!is_regular_file(path(), ignored)) throw Fault("only text formats can be read from a pipe");
}

void TextInput::readPiece() {
  text_.erase(0, std::exchange(position_, 0));
  const std::size_t kept = text_.size();
  const std::size_t wanted = std::min(kPieceBytes, bytes_.size().value_or(kPieceBytes) + 1);
  text_.resize(kept + wanted);
  const std::size_t filled = bytes_.read(std::span(text_).subspan(kept));
  text_.resize(kept + filled);
  at_file_end_ = filled < wanted;
  if (decoder_) {
    const std::string piece = text_.substr(kept);
    text_.resize(kept);
    decoder_->decode(piece, at_file_end_, text_);
  }
  first_zero_ = text_.find('\0', kept);
}

Sample TextInput::sample() const {
  Sample sample{.path = path(), .bytes = text_};
  std::string_view rest = sample.bytes;
  for (std::size_t number = 1; !rest.empty(); ++number) {
    const std::size_t length = std::min(rest.find(line_end_), rest.size());
    if (first_zero_ < text_.size() - rest.size() + length) break;
    const Line line = lineOf(rest.substr(0, length), number, length < rest.size());
    if (!line.holdsNothing()) sample.lines.push_back(line);
    if (sample.lines.empty() && !line.rest().empty()) sample.last_opening_comment = line;
    rest.remove_prefix(std::min(length + 1, rest.size()));
  }
  return sample;
}

std::optional<Line> TextInput::nextRaw() {
  std::size_t end = text_.find(line_end_, position_);
  for (;;) {
    const std::size_t reach = std::min(end, text_.size());
    if (first_zero_ < reach) {
      throw InputError(path(), line_number_ + 1, "this is not text: the file is damaged or of another kind");
    }
    if (reach - position_ > longest_line_) {
      throw InputError(path(), line_number_ + 1,
                       "the line is longer than the limit of " + std::to_string(longest_line_) + " bytes");
    }
    if (end != std::string::npos || at_file_end_) break;
    const std::size_t searched = reach - position_;
    readPiece();
    end = text_.find(line_end_, searched);
  }
  in_line_ = position_ < text_.size();
  if (!in_line_) return std::nullopt;
  const bool terminated = end != std::string::npos;
  const std::span<char> bytes(text_.data() + position_, std::min(end, text_.size()) - position_);
  position_ = terminated ? end + 1 : text_.size();
  return lineOf({bytes.data(), removeColourCodes(bytes)}, ++line_number_, terminated);
}

std::optional<Line> TextInput::next() {
  std::optional<Line> line = nextRaw();
  while (line && line->holdsNothing()) line = nextRaw();
  return line;
}

Line TextInput::require(std::string_view what) {
  if (const std::optional<Line> line = next()) return *line;
  throw InputError(path(), std::max<std::size_t>(line_number_, 1),
                   "the file is cut off: it ends before " + std::string(what));
}

}  // namespace rotascope::io
