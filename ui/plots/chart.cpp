#include "ui/plots/chart.h"

#include <cmath>
#include <limits>
#include <numbers>

#include "rotascope/io/csv_writer.h"
#include "ui/style/text.h"

namespace rotascope::ui {

double Axis::place(double value) const {
  if (scale == Scale::Log) return value > 0 ? std::log10(value) : std::numeric_limits<double>::quiet_NaN();
  if (scale == Scale::SignedLog) return std::asinh(value / linear_within) / std::numbers::ln10;
  return value;
}

double Axis::valueAt(double place) const {
  if (scale == Scale::Log) return std::pow(10, place);
  if (scale == Scale::SignedLog) return linear_within * std::sinh(place * std::numbers::ln10);
  return place;
}

std::string toCsv(const Chart& chart) {
  CsvWriter csv;
  const std::string x = chart.x.label.toStdString();
  const std::string y = chart.y.label.toStdString();
  if (!chart.bars.empty()) csv.texts({x + " from", x + " to", y}).endRow();
  for (const Bar& bar : chart.bars) csv.number(bar.x.low).number(bar.x.high).number(bar.height).endRow();
  if (!chart.series.empty()) csv.texts({"series", x, y}).endRow();
  for (const Series& series : chart.series) {
    const std::string name = series.name.toStdString();
    for (const QPointF& point : series.points) csv.text(name).number(point.x()).number(point.y()).endRow();
  }
  return csv.take();
}

QString readOut(const Chart& chart, double x) {
  for (const Bar& bar : chart.bars) {
    if (x < bar.x.low || x > bar.x.high) continue;
    return QString("%1: %2 to %3\n%4: %5")
        .arg(chart.x.label, formatNumber(bar.x.low, 3), formatNumber(bar.x.high, 3), chart.y.label,
             formatNumber(bar.height, 7));
  }
  std::optional<double> nearest;
  for (const Series& series : chart.series) {
    for (const QPointF& point : series.points) {
      if (!nearest || std::abs(point.x() - x) < std::abs(*nearest - x)) nearest = point.x();
    }
  }
  if (!nearest) return {};
  QString text = chart.x.label + ": " + formatNumber(*nearest, 7);
  for (const Series& series : chart.series) {
    for (const QPointF& point : series.points) {
      if (point.x() == *nearest) text += "\n" + series.name + ": " + formatNumber(point.y(), 7);
    }
  }
  return text;
}

}  // namespace rotascope::ui
