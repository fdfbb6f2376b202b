#include "ui/document/pacer.h"

#include <algorithm>
#include <array>
#include <chrono>

namespace rotascope::ui {

void Pacer::setSpeed(Speed speed) {
  const std::scoped_lock lock(mutex_);
  speed_ = speed;
  changed_.notify_all();
}

void Pacer::setPaused(bool paused) {
  const std::scoped_lock lock(mutex_);
  paused_ = paused;
  allowed_steps_ = 0;
  changed_.notify_all();
}

void Pacer::allowStep() {
  const std::scoped_lock lock(mutex_);
  ++allowed_steps_;
  changed_.notify_all();
}

bool Pacer::paused() const {
  const std::scoped_lock lock(mutex_);
  return paused_;
}

double Pacer::secondsFor(int step) const {
  constexpr std::array kSecondsBySpeed{0.8, 0.14, 0.035, 0.0};
  constexpr double kUnhurriedSteps = 6;
  const std::scoped_lock lock(mutex_);
  return kSecondsBySpeed[static_cast<std::size_t>(speed_)] *
         std::min(1.0, kUnhurriedSteps / std::max(step, 1));
}

void Pacer::sleep(double seconds) {
  if (seconds <= 0) return;
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, stopToken(), std::chrono::duration<double>(seconds),
                    [this, speed = speed_] { return paused_ || speed_ != speed; });
}

void Pacer::waitWhilePaused() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, stopToken(), [this] { return !paused_ || allowed_steps_ > 0; });
  allowed_steps_ = std::max(allowed_steps_ - 1, 0);
}

}  // namespace rotascope::ui
