#include "rotascope/io/detail/text_output.h"

#include <array>
#include <charconv>
#include <utility>

#include "rotascope/support/cancellation.h"

namespace rotascope::io {

TextOutput::TextOutput(const std::filesystem::path& path, std::stop_token stop)
    : file_(path), stop_(std::move(stop)) {}

void TextOutput::raw(std::string_view text) {
  text_ += text;
  if (text_.size() >= std::size_t{1} << 18) flush();
}

void TextOutput::finish() {
  if (std::exchange(finished_, true)) return;
  flush();
  file_.sync();
}

void TextOutput::commit() {
  finish();
  file_.commit();
}

void TextOutput::field(std::string_view word) {
  if (std::exchange(in_line_, true)) text_ += ' ';
  text_ += word;
}

void TextOutput::field(double number) {
  if (number == 0) return field("0");
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), number, std::chars_format::general, 17).ptr;
  field(std::string_view(digits.data(), end - digits.data()));
}

void TextOutput::field(const Vector3& vector) {
  fields(vector.x, vector.y, vector.z);
}

void TextOutput::field(const Matrix3& matrix) {
  for (const double entry : matrix) field(entry);
}

void TextOutput::field(const Wxyz& quaternion) {
  const Rotation& q = quaternion.rotation;
  fields(q.w, q.x, q.y, q.z);
}

void TextOutput::field(const Xyzw& quaternion) {
  const Rotation& q = quaternion.rotation;
  fields(q.x, q.y, q.z, q.w);
}

void TextOutput::flush() {
  throwIfStopped(stop_);
  file_.write(text_);
  text_.clear();
}

}  // namespace rotascope::io
