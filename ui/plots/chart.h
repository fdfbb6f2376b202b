#pragma once

#include <QColor>
#include <QPointF>
#include <QString>
#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace rotascope::ui {

struct Interval {
  double low = 0;
  double high = 0;

  Interval including(double value) const { return {std::min(low, value), std::max(high, value)}; }
};

struct Axis {
  enum class Scale {
    Linear,
    /// Leaves out values that are not positive.
    Log,
    /// Logarithmic on both sides of zero, and linear within ±`linear_within`.
    SignedLog,
  };

  QString label;
  Scale scale = Scale::Linear;
  double linear_within = 1;
  /// Ticks at whole numbers only.
  bool whole = false;
  /// What the axis shows at the least. It grows to hold the data.
  std::optional<Interval> span;

  /// From a value to its place along the axis, and back.
  double place(double value) const;
  double valueAt(double place) const;
};

struct Series {
  enum class Style { Line, Dashed, Dots };

  QString name;
  std::vector<QPointF> points;
  QColor colour;
  Style style = Style::Line;
  /// Its entry in the legend; empty for none. One entry may stand for several series.
  QString legend;
  /// Drawn over the other series.
  bool on_top = false;
};

struct Bar {
  Interval x;
  double height = 0;
  QColor colour;
};

/// A labelled line across the chart.
struct Marker {
  double at = 0;
  QString label;
  /// Vertical at x = `at`, or horizontal at y = `at`.
  Qt::Orientation orientation = Qt::Vertical;
};

/// All that a plot shows, as plain values. See ChartWidget.
struct Chart {
  QString title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  std::vector<Bar> bars;
  /// The selected part of each bar, drawn over it.
  std::vector<Bar> selected_bars;
  std::vector<Marker> markers;
  /// A highlighted x, such as the iteration on show.
  std::optional<double> cursor;
};

/// One row for each point or bar, with all digits.
std::string toCsv(const Chart& chart);

/// The values nearest to `x`, in words; empty where there are none.
QString readOut(const Chart& chart, double x);

}  // namespace rotascope::ui
