#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "rotascope/support/stopwatch.h"
#include "ui/document/playback_control.h"
#include "ui/document/timeline.h"
#include "ui/document/values.h"

namespace rotascope::ui {

/// The solver's observer. It turns iterates into Steps, spending only a share of the time on rotations and
/// spectra, hands them over in batches, and lets the PlaybackControl hold the solver back.
class Recorder {
 public:
  using Sink = std::function<void(std::vector<Step>)>;

  /// `shown` are the rotations on show, whose gauge the run keeps.
  Recorder(const Problem& problem, const Rotations& shown, PlaybackControl& playback, Sink sink);

  void observe(const Iterate& iterate);
  /// Hands over the steps that still wait.
  void flush();
  /// The same rotations, in the gauge that keeps the view still.
  Rotations inShownGauge(const Rotations& world_from_camera) const;

 private:
  /// The time that one costly figure has taken.
  struct TimeSpent {
    double spent = 0;
    double expected = 0;

    void add(double seconds) {
      spent += seconds;
      expected = seconds;
    }
  };

  bool hasTimeFor(const TimeSpent& time, double allowance_seconds) const;
  void addRotations(Step& step, const Iterate& iterate);
  void addSpectra(Step& step, const Iterate& iterate);

  const Problem& problem_;
  PlaybackControl& playback_;
  Sink sink_;
  std::shared_ptr<const Rotations> previous_;
  std::vector<Step> waiting_;
  TimeSpent rotations_;
  TimeSpent spectra_;
  Stopwatch since_start_;
  Stopwatch since_flush_;
  Stopwatch since_step_;
};

}  // namespace rotascope::ui
