#pragma once

#include <exception>
#include <stop_token>

namespace rotascope {

/// Thrown by long work that was asked to stop and has no partial result to give.
class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "cancelled"; }
};

inline void throwIfStopped(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

}  // namespace rotascope
