#include "rotascope/io/detail/text_output.h"

#include <zlib.h>

#include <array>
#include <charconv>
#include <new>
#include <utility>

#include "rotascope/io/text.h"
#include "rotascope/support/cancellation.h"

namespace rotascope::io {

TextOutput::TextOutput(const std::filesystem::path& path, std::stop_token stop)
    : file_(path), stop_(std::move(stop)) {
  if (lowercase(path.extension().string()) != ".gz") return;
  auto deflater = std::make_unique<z_stream>();
  // Digits barely compress better at the slower levels.
  if (deflateInit2(deflater.get(), Z_BEST_SPEED, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  deflater_ = std::move(deflater);
}

TextOutput::~TextOutput() {
  if (deflater_) deflateEnd(deflater_.get());
}

void TextOutput::raw(std::string_view text) {
  text_ += text;
  if (text_.size() >= std::size_t{1} << 18) flush(false);
}

void TextOutput::finish() {
  if (std::exchange(finished_, true)) return;
  flush(true);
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

void TextOutput::flush(bool is_last) {
  throwIfStopped(stop_);
  if (deflater_) {
    deflater_->next_in = reinterpret_cast<Bytef*>(text_.data());
    deflater_->avail_in = text_.size();
    std::string packed(std::size_t{1} << 16, '\0');
    do {
      deflater_->next_out = reinterpret_cast<Bytef*>(packed.data());
      deflater_->avail_out = packed.size();
      deflate(deflater_.get(), is_last ? Z_FINISH : Z_NO_FLUSH);
      file_.write(std::string_view(packed).substr(0, packed.size() - deflater_->avail_out));
    } while (deflater_->avail_out == 0);
  } else {
    file_.write(text_);
  }
  text_.clear();
}

}  // namespace rotascope::io
