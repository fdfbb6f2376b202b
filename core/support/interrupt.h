#pragma once

#include <limits>
#include <stop_token>
#include <utility>

#include "rotascope/support/cancellation.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope::detail {

/// A stop token and a time limit in one, on a clock that stands still while an observer runs.
class Interrupt {
 public:
  explicit Interrupt(std::stop_token stop = {},
                     double limit_seconds = std::numeric_limits<double>::infinity())
      : stop_(std::move(stop)), limit_seconds_(limit_seconds) {}

  double workSeconds() const { return clock_.seconds() - paused_seconds_; }
  bool stopped() const { return stop_.stop_requested(); }
  bool requested() const { return stopped() || (!paused_ && workSeconds() > limit_seconds_); }

  void check() const {
    if (requested()) throw Cancelled();
  }

  /// Stops the clock for as long as it lives.
  class Pause {
   public:
    explicit Pause(Interrupt& interrupt) : interrupt_(interrupt) { interrupt_.paused_ = true; }
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;
    ~Pause() {
      interrupt_.paused_seconds_ += length_.seconds();
      interrupt_.paused_ = false;
    }

   private:
    Interrupt& interrupt_;
    Stopwatch length_;
  };

 private:
  std::stop_token stop_;
  double limit_seconds_;
  Stopwatch clock_;
  double paused_seconds_ = 0;
  bool paused_ = false;
};

}  // namespace rotascope::detail
