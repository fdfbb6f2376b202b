#include "ui/document/playback_control.h"

#include <algorithm>
#include <chrono>

namespace rotascope::ui {
namespace {

double secondsPerStep(Speed speed) {
  switch (speed) {
    case Speed::Slow:
      return 0.8;
    case Speed::Normal:
      return 0.14;
    case Speed::Fast:
      return 0.035;
    case Speed::Full:
      return 0;
  }
  return 0;
}

}  // namespace

void PlaybackControl::setSpeed(Speed speed) {
  const std::scoped_lock lock(mutex_);
  speed_ = speed;
  changed_.notify_all();
}

void PlaybackControl::setPaused(bool paused) {
  const std::scoped_lock lock(mutex_);
  paused_ = paused;
  allowed_steps_ = 0;
  changed_.notify_all();
}

void PlaybackControl::allowStep() {
  const std::scoped_lock lock(mutex_);
  ++allowed_steps_;
  changed_.notify_all();
}

bool PlaybackControl::paused() const {
  const std::scoped_lock lock(mutex_);
  return paused_;
}

double PlaybackControl::secondsFor(int step) const {
  constexpr double kUnhurriedSteps = 6;
  const std::scoped_lock lock(mutex_);
  return secondsPerStep(speed_) * std::min(1.0, kUnhurriedSteps / std::max(step, 1));
}

void PlaybackControl::sleep(double seconds) {
  if (seconds <= 0) return;
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, stopToken(), std::chrono::duration<double>(seconds),
                    [this, speed = speed_] { return paused_ || speed_ != speed; });
}

void PlaybackControl::waitWhilePaused() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, stopToken(), [this] { return !paused_ || allowed_steps_ > 0; });
  allowed_steps_ = std::max(allowed_steps_ - 1, 0);
}

}  // namespace rotascope::ui
