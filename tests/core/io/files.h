#pragma once

#include <QTemporaryDir>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/io/load.h"
#include "tests/support/harness.h"

namespace rotascope::test {

/// A folder that is removed with the object.
class Folder {
 public:
  std::filesystem::path path() const { return folder_.path().toStdString(); }
  std::filesystem::path operator/(std::string_view name) const { return path() / name; }
  /// Makes the folders on the way. Returns the file's path.
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;
  /// Sorted.
  std::vector<std::string> names() const;

 private:
  QTemporaryDir folder_;
};

std::string bytesOf(const std::filesystem::path& file);
std::string gzipped(std::string_view bytes);
std::string replaced(std::string text, std::string_view from, std::string_view to);

/// The message of the exception that `work` throws, or "no error".
std::string errorOf(const std::function<void()>& work);
/// The message that loadScene() gives for a file named "f" with these bytes, without its folder.
std::string loadError(std::string_view bytes, const LoadOptions& options = {});
std::string joined(const std::vector<std::string>& sentences);

/// The largest angle between corresponding edges, or infinity if they join other cameras.
double edgeDifferenceRad(const CameraGraph& a, const CameraGraph& b);
/// The same for rotations, without any alignment. Infinity if one is missing.
double rotationDifferenceRad(const PartialRotations& actual, const Rotations& expected);

/// The bytes of `values` as an SQL literal.
template <typename Value>
std::string sqlBlob(const std::vector<Value>& values) {
  const QByteArray bytes(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value));
  return "x'" + bytes.toHex().toStdString() + "'";
}

}  // namespace rotascope::test

#define VERIFY_CONTAINS(text, part)                                           \
  do {                                                                        \
    const std::string& whole_text = (text);                                   \
    QVERIFY2(whole_text.find(part) != std::string::npos, whole_text.c_str()); \
  } while (false)
