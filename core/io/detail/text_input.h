#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/io/detail/byte_input.h"
#include "rotascope/io/detail/fault.h"
#include "rotascope/io/detail/line.h"
#include "rotascope/io/detail/wide_decoder.h"

namespace rotascope::io {

/// The start of a file, for recognising its format.
struct Sample {
  std::filesystem::path path;
  std::string_view bytes;
  /// Those that hold something. None in a file that is not text.
  std::vector<Line> lines;
  /// The comment nearest above the first of them.
  std::optional<Line> last_opening_comment;

  /// The fields of one of `lines`, or none.
  std::vector<std::string_view> fields(std::size_t line) const;
  /// Whether that line has so many fields, and all but the first `names` of them are numbers.
  bool isRow(std::size_t line, std::size_t count, std::size_t names = 0) const;
  /// Of the first hundred lines, the share that has a unit quaternion from this field on.
  double shareWithQuaternionAt(std::size_t field) const;
};

/// The one place that reads text. It streams a file as lines of UTF-8, and deals with gzip, byte-order marks,
/// UTF-16 and UTF-32, colour codes and all three kinds of line end. Throws InputError and Cancelled.
class TextInput {
 public:
  TextInput(std::filesystem::path path, const LoadJob& job);

  const std::filesystem::path& path() const { return bytes_.path(); }
  /// For formats whose library opens the file itself: throws a Fault for gzip or a pipe.
  void requirePlainFile() const;

  /// Valid until the first line is taken.
  Sample sample() const;

  /// The next line that holds something. It is valid until the next is taken.
  std::optional<Line> next();
  /// The same where the format demands one. `what` names it for the message.
  Line require(std::string_view what);
  /// The very next line, even if it is empty or a comment.
  std::optional<Line> nextRaw();

  /// Runs `read`, and turns a Fault into an InputError at the line last taken.
  template <typename Read>
  void blame(const Read& read) {
    try {
      read();
    } catch (const Fault& fault) {
      throw InputError(path(), in_line_ ? std::optional(line_number_) : std::nullopt, fault.what());
    }
  }

 private:
  void readPiece();

  ByteInput bytes_;
  std::size_t longest_line_;
  std::optional<WideDecoder> decoder_;
  std::string text_;
  /// Where in `text_` the next line begins.
  std::size_t position_ = 0;
  /// Where in `text_` the first zero byte is.
  std::size_t first_zero_ = std::string::npos;
  std::size_t line_number_ = 0;
  char line_end_ = '\n';
  bool in_line_ = false;
  bool at_file_end_ = false;
};

/// The file of that name in the same folder, or its gzip, if there is one.
std::optional<std::filesystem::path> fileBeside(const std::filesystem::path& file, const std::string& name);

/// Runs `read` on the TextInput of fileBeside(). False if there is no such file.
template <typename Read>
bool readBeside(const std::filesystem::path& file, const std::string& name, const LoadJob& job,
                const Read& read) {
  const std::optional<std::filesystem::path> path = fileBeside(file, name);
  if (!path) return false;
  TextInput input(*path, job);
  input.blame([&] { read(input); });
  return true;
}

}  // namespace rotascope::io
