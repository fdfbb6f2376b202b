#pragma once

#include <QString>
#include <optional>
#include <vector>

#include "ui/document/values.h"
#include "ui/document/view_state.h"
#include "ui/style/colours.h"

namespace rotascope::ui {

/// All that a picture of a document depends on, copied so that a worker can use it.
struct Snapshot {
  std::shared_ptr<const Problem> problem;
  std::shared_ptr<const Frame> frame;
  /// Null unless `frame` is the result's.
  std::shared_ptr<const Spectrum> spectrum;
  ViewOptions options;
  Colours colours;
  /// May be null.
  std::shared_ptr<const Baseline> baseline;
  std::shared_ptr<const std::vector<Track>> tracks;

  EdgeScale edgeScale() const { return options.edgeScaleFor(*frame); }
  CameraColouring cameraColouring() const { return options.cameraColouringFor(*problem); }

  /// The document must have a scene.
  static Snapshot of(const Document& document, const ViewState& view, const QPalette& palette);
};

/// A colour bar and its labels.
struct Legend {
  QString title;
  /// From left to right. Without any, the legend is its title alone.
  std::vector<QColor> colours;
  /// At the left end, in the middle and at the right end.
  QString low;
  QString middle;
  QString high;
  /// Whether the bar breaks in the middle.
  bool broken = false;
};

/// Colours edges by residual ÷ bound, with a break at 1. Each component has its own α_max and α_sharp.
class ResidualScale {
 public:
  explicit ResidualScale(const Snapshot& snapshot);

  /// Of the largest component.
  double boundRad() const { return bounds_rad_.front(); }
  double ratio(EdgeIndex edge) const;
  QColor colourOfRatio(double ratio) const;
  Legend legend() const;

 private:
  Snapshot snapshot_;
  std::span<const Edge> edges_;
  std::vector<double> bounds_rad_;
  /// Where the scale ends: a power of 4 that holds most residuals.
  double top_ratio_ = 4;
};

/// Colours cameras as ViewOptions::camera_colouring says.
class CameraScale {
 public:
  explicit CameraScale(const Snapshot& snapshot);

  /// Empty where the camera has no value.
  std::optional<QColor> colour(CameraIndex camera) const;
  /// The camera's value in words; empty where it has none.
  QString describe(CameraIndex camera) const;
  /// From 0 for a camera that needs no attention to 1, when colouring by health; else 0.
  double alarm(CameraIndex camera) const;
  /// Empty for plain cameras.
  std::optional<Legend> legend() const;

 private:
  QColor colourAt(double fraction) const;
  QString format(double value) const;

  CameraColouring colouring_;
  Colours colours_;
  /// Null unless colouring by health.
  std::shared_ptr<const DataCheck> check_;
  QString title_;
  /// NaN where a camera has none.
  std::vector<double> values_;
  double low_ = 0;
  double high_ = 0;
};

}  // namespace rotascope::ui
