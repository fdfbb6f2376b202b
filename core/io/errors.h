#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>

namespace rotascope {

/// A file that cannot be used. what() is "FILE:LINE: cause", or "FILE: cause" where no line is to blame.
class InputError : public std::runtime_error {
 public:
  InputError(std::filesystem::path file, std::optional<std::size_t> line, std::string cause);
  InputError(std::filesystem::path file, std::string cause);

  const std::filesystem::path& file() const { return file_; }
  /// From 1.
  std::optional<std::size_t> line() const { return line_; }
  const std::string& cause() const { return cause_; }

 private:
  std::filesystem::path file_;
  std::optional<std::size_t> line_;
  std::string cause_;
};

/// A file that was not written. Whatever was at its path is still there. what() is "FILE: cause".
class OutputError : public std::runtime_error {
 public:
  OutputError(const std::filesystem::path& file, const std::string& cause);
};

}  // namespace rotascope
