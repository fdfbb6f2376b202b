#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "rotascope/duality/analysis.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/teaching/matrices.h"
#include "rotascope/teaching/quantity.h"

namespace rotascope::teaching {

/// Evaluates the measures of a state, which must outlive it. Each costly figure is worked out once, when
/// first asked for.
class MeasureEvaluator {
 public:
  MeasureEvaluator(const SceneState& state, std::stop_token stop) : state_(state), stop_(std::move(stop)) {}

  /// Angles in degrees, as lesson files write them. Throws std::invalid_argument and Cancelled.
  double read(const Measure& measure) {
    const double value = measure.read(*this);
    return measure.unit == Measure::Unit::Degrees ? toDegrees(value) : value;
  }

  const SceneState& state() const { return state_; }
  const CameraGraph& graph() const { return state_.graph(); }
  const Certificate& certificate() const { return state_.solution.certificate; }
  const ComponentAnalysis& whole() { return analysis().components.front(); }

  const Analysis& analysis() {
    if (!analysis_) analysis_ = analyse(graph(), state_.rotations(), certificate(), stop_);
    return *analysis_;
  }

  const Spectrum& spectrum() {
    if (!spectrum_) spectrum_ = certificateSpectrum(graph(), state_.rotations(), 6, stop_);
    return *spectrum_;
  }

  /// The best that is proven.
  double bound() {
    const double known = std::max(state_.best_bound, certificate().lower_bound);
    return certificate().status == Status::NotCertified ? std::max(known, spectrum().lower_bound) : known;
  }

  /// Of Λ − R̃, with the multipliers on show.
  double minEigenvalue();
  /// The least value of the Lagrangian under those: 6 Σw − tr Λ, or −∞.
  double dual();

  /// For each edge, as in docs/consistency.md, under least squares on all edges. A bridge misses by 0.
  const std::vector<double>& redundancies();
  std::vector<double> missesRad();

  ReferenceError error() const {
    auto error = referenceError(graph(), state_.rotations(), state_.scene->reference_rotations);
    if (!error) throw std::invalid_argument("errors need reference rotations, and this scene has none");
    return std::move(*error);
  }

 private:
  const SceneState& state_;
  std::stop_token stop_;
  std::optional<Analysis> analysis_;
  std::optional<Spectrum> spectrum_;
  std::vector<double> redundancies_;
};

}  // namespace rotascope::teaching
