#pragma once

#include <mutex>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <thread>

#include "rotascope/report/json.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope::cli {

/// The program's streams and its Ctrl-C. Create it before any other thread, so that all inherit the signal
/// mask.
class Console {
 public:
  Console();

  /// Stopped by the first Ctrl-C. A second one ends the program at once.
  std::stop_token interrupt() const { return interrupt_.get_token(); }

  /// False unless standard error is a terminal.
  bool showsProgress() const { return shows_progress_; }
  /// Says what is being done, on one line that appears once the work has taken a moment. From any thread.
  void progress(std::string_view text);

  /// Indented on a terminal, and one line for each report in a pipe.
  static JsonStyle jsonStyle();

  /// To standard output. Throws std::runtime_error if it cannot be written.
  void result(std::string_view text);
  /// Leaves standard output to a file that is written there: results go to standard error from now on.
  void yieldStandardOutput() { results_go_to_errors_ = true; }
  // To standard error.
  void warn(std::span<const std::string> warnings);
  void error(std::string_view message);

 private:
  void watch(const std::stop_token& done);
  void drawProgress();
  /// With the mutex held.
  void endProgress();

  bool shows_progress_ = false;
  bool results_go_to_errors_ = false;
  std::stop_source interrupt_;
  std::mutex mutex_;
  std::string progress_;
  Stopwatch since_progress_began_;
  bool progress_drawn_ = false;
  std::jthread watcher_;
};

}  // namespace rotascope::cli
