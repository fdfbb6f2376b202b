#include "ui/document/recorder.h"

#include <cmath>
#include <new>
#include <utility>

namespace rotascope::ui {
namespace {

constexpr double kSecondsBetweenBatches = 0.03;
/// A guess until the first spectrum has been timed, so that a huge graph does not wait for one.
constexpr double kSpectrumSecondsPerEdge = 1e-5;

}  // namespace

Recorder::Recorder(const Problem& problem, const Rotations& shown, PlaybackControl& playback, Sink sink)
    : problem_(problem),
      playback_(playback),
      sink_(std::move(sink)),
      previous_(std::make_shared<const Rotations>(shown)),
      spectra_{.expected = kSpectrumSecondsPerEdge * static_cast<double>(problem.graph().edgeCount())} {}

void Recorder::observe(const Iterate& iterate) {
  if (playback_.stopToken().stop_requested()) return;
  Step step{iterate.index(), iterate.phase(), iterate.rank(), iterate.objective()};
  const double seconds_on_show = playback_.secondsFor(step.index);
  const double allowance_seconds = seconds_on_show > 0 ? 2 : 0.25;
  if (hasTimeFor(rotations_, allowance_seconds)) addRotations(step, iterate);
  if (hasTimeFor(spectra_, allowance_seconds)) addSpectra(step, iterate);
  waiting_.push_back(step);
  if (since_flush_.seconds() + seconds_on_show >= kSecondsBetweenBatches) flush();
  playback_.sleep(seconds_on_show - since_step_.seconds());

  if (playback_.paused()) {
    // The user will study this step, so it gets every figure.
    if (!step.rotations) addRotations(step, iterate);
    waiting_.push_back(step);
    flush();
    if (!step.lower_bound) {
      addSpectra(step, iterate);
      sink_({step});
    }
    playback_.waitWhilePaused();
  }
  since_step_ = {};
}

void Recorder::flush() {
  if (!waiting_.empty()) sink_(std::exchange(waiting_, {}));
  since_flush_ = {};
}

Rotations Recorder::inShownGauge(const Rotations& world_from_camera) const {
  return steadyGauge(problem_.scene(), world_from_camera, *previous_);
}

bool Recorder::hasTimeFor(const TimeSpent& time, double allowance_seconds) const {
  return time.spent + time.expected <= allowance_seconds + 0.25 * since_start_.seconds();
}

void Recorder::addRotations(Step& step, const Iterate& iterate) {
  const Stopwatch watch;
  previous_ = step.rotations = std::make_shared<const Rotations>(inShownGauge(iterate.rotations()));
  rotations_.add(watch.seconds());
}

void Recorder::addSpectra(Step& step, const Iterate& iterate) {
  const Stopwatch watch;
  try {
    Spectrum spectrum = iterate.spectrum(kEigenvalueCount);
    step.lower_bound = spectrum.lower_bound;
    if (iterate.component() == 0) {
      step.eigenvalues = std::move(spectrum.eigenvalues);
      step.gram_eigenvalues = iterate.gramEigenvalues(kEigenvalueCount);
    }
    spectra_.add(watch.seconds());
  } catch (const std::bad_alloc&) {
    // They can need more memory than the solve, which goes on without them.
    spectra_.add(INFINITY);
  }
}

}  // namespace rotascope::ui
