#include "rotascope/support/deadline.h"

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace rotascope {

Deadline::Deadline(const std::stop_token& stop, std::optional<double> seconds)
    : forward_(stop, [this] { source_.request_stop(); }) {
  // Some 30 years. A much longer wait would overflow the clock.
  constexpr double kNeverSeconds = 1e9;
  if (!seconds || *seconds >= kNeverSeconds) return;
  if (*seconds <= 0) {
    source_.request_stop();
    return;
  }
  timer_ = std::jthread(
      [this, length = std::chrono::duration<double>(*seconds)](const std::stop_token& destroyed) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any woken;
        if (!woken.wait_for(lock, destroyed, length, [&] { return destroyed.stop_requested(); }))
          source_.request_stop();
      });
}

}  // namespace rotascope
