#pragma once

#include <concepts>
#include <filesystem>
#include <stop_token>
#include <string>
#include <string_view>

#include "rotascope/geometry/rotation.h"
#include "rotascope/io/atomic_file.h"

namespace rotascope::io {

/// The two orders in which formats write a quaternion.
struct Wxyz {
  Rotation rotation;
};
struct Xyzw {
  Rotation rotation;
};

/// Writes lines of fields to an AtomicFile. Numbers get 17 digits. Throws OutputError and Cancelled.
class TextOutput {
 public:
  TextOutput(const std::filesystem::path& path, std::stop_token stop);

  template <typename... Fields>
  void fields(const Fields&... values) {
    (field(values), ...);
  }

  /// Adds the fields and ends the line.
  template <typename... Fields>
  void line(const Fields&... values) {
    fields(values...);
    in_line_ = false;
    raw("\n");
  }

  void raw(std::string_view text);

  /// Puts everything on the disk. Nothing more may be written.
  void finish();
  /// Finishes, and makes the file appear.
  void commit();

 private:
  void field(std::string_view word);
  void field(double number);
  void field(const Vector3& vector);
  void field(const Matrix3& matrix);
  void field(const Wxyz& quaternion);
  void field(const Xyzw& quaternion);
  void field(std::integral auto whole) { field(std::to_string(whole)); }
  void flush();

  AtomicFile file_;
  std::stop_token stop_;
  std::string text_;
  bool in_line_ = false;
  bool finished_ = false;
};

}  // namespace rotascope::io
