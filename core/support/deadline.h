#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <thread>

namespace rotascope {

/// Puts a time limit on work that takes only a stop token.
class Deadline {
 public:
  /// Without `seconds` only `stop` ends the work. With none left, it is ended from the start.
  Deadline(const std::stop_token& stop, std::optional<double> seconds);

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::stop_callback<std::function<void()>> forward_;
  std::jthread timer_;
};

}  // namespace rotascope
