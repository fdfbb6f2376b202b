#pragma once

#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace rotascope::ui {

/// How fast a solve is played. Fast solves end in milliseconds, so by default they are slowed down.
enum class Speed { Slow, Normal, Fast, Full };

/// Lets the GUI thread pause, slow and stop one running solver, which waits in it between steps.
class PlaybackControl {
 public:
  PlaybackControl(Speed speed, bool paused) : speed_(speed), paused_(paused) {}

  void setSpeed(Speed speed);
  void setPaused(bool paused);
  /// Lets a paused solver take one more step.
  void allowStep();
  /// Asks the solver for its best so far.
  void stop() { stop_.request_stop(); }

  std::stop_token stopToken() const { return stop_.get_token(); }
  bool paused() const;
  /// How long a step should stay on show. Later steps go by faster, so that thousands take seconds.
  double secondsFor(int step) const;
  /// Ends early on a pause, a stop or a change of speed.
  void sleep(double seconds);
  void waitWhilePaused();

 private:
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::stop_source stop_;
  Speed speed_;
  bool paused_;
  int allowed_steps_ = 0;
};

}  // namespace rotascope::ui
