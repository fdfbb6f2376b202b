#include "ui/features/lessons/lesson_charts.h"

#include <algorithm>
#include <cmath>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using PanelData = teaching::Presentation::PanelData;

/// Or rounding errors around zero would fill the whole axis.
double denoised(double value) {
  return std::abs(value) < 1e-8 ? 0 : value;
}

bool isAngle(const teaching::Quantity& quantity) {
  return quantity.info().unit == teaching::Measure::Unit::Degrees;
}

bool isCount(const teaching::Quantity& quantity) {
  return quantity.info().unit == teaching::Measure::Unit::Count;
}

/// Of one figure in several scenes it names the scenes, and else the figures.
QString legendOf(const teaching::PlotPanel::Curve& curve, const teaching::PlotPanel& plot,
                 const teaching::Step& step) {
  if (!curve.name.empty() || plot.curves.size() == 1) return toQString(curve.name);
  const auto alike = std::ranges::count(plot.curves, curve.quantity.measure,
                                        [](const auto& each) { return each.quantity.measure; });
  const QString title = titleOf(curve.quantity, step);
  return alike > 1 ? title.section(": ", 1) : title.section(": ", 0, 0);
}

Axis sweepAxis(const teaching::Step& step, const teaching::PlotPanel& plot) {
  if (plot.against) return {titleOf(*plot.against, step) + (isAngle(*plot.against) ? " (°)" : "")};
  const teaching::Control& control = step.control;
  QString label = toQString(control.axis.empty() ? control.label : control.axis);
  if (!control.unit.empty()) label += " (" + toQString(control.unit) + ")";
  return {.label = label, .whole = control.step == std::round(control.step)};
}

void widen(std::optional<Interval>& span, double value) {
  span = span.value_or(Interval{value, value}).including(value);
}

QColor residualColour(double residual_deg, double bound_deg, const Colours& colours) {
  const double ratio = residual_deg / bound_deg;
  return ratio <= 1 + 1e-9 ? colours.withinBound(std::min(ratio, 1.0))
                           : colours.beyondBound(std::min((ratio - 1) / 3, 1.0));
}

Chart edgeBars(const PanelData& data, const CameraGraph& graph, const Colours& colours) {
  const double bound_deg = data.reference.front();
  Chart chart{"Residuals",
              {.whole = true, .span = Interval{-0.5, static_cast<double>(data.values.size()) - 0.5}},
              {.label = "Degrees", .span = Interval{0, bound_deg}}};
  bool in_ring_order = true;
  for (std::size_t e = 0; e < data.values.size(); ++e) {
    const auto middle = static_cast<double>(e);
    chart.bars.push_back({{middle - 0.35, middle + 0.35},
                          denoised(data.values[e]),
                          residualColour(data.values[e], bound_deg, colours)});
    in_ring_order =
        in_ring_order && graph.edges()[e].i == e && graph.edges()[e].j == (e + 1) % graph.cameraCount();
  }
  chart.x.label = in_ring_order ? "The edge from this camera to the next" : "Edge";
  return chart;
}

Chart residualHistogram(const PanelData& data, const Colours& colours) {
  constexpr std::size_t kBins = 60;
  const double width = std::max(std::ranges::max(data.values), data.reference.front()) / kBins;
  Chart chart{
      "Residuals", {"Residual (°)"}, {.label = "Edges", .scale = Axis::Scale::SignedLog, .whole = true}};
  for (std::size_t bin = 0; bin < kBins; ++bin) {
    const double low = width * static_cast<double>(bin);
    chart.bars.push_back(
        {{low, low + width}, 0, residualColour(low + width / 2, data.reference.front(), colours)});
  }
  for (const double value : data.values)
    ++chart.bars[std::min(static_cast<std::size_t>(value / width), kBins - 1)].height;
  return chart;
}

Chart spectrumBesideLaplacian(const PanelData& data, const Colours& colours) {
  // Of a long spectrum only the low end matters, and it would be lost in the scale of the rest.
  const std::size_t count = data.values.size() <= 24 ? data.values.size() : 15;
  Series laplacian{"L ⊗ I₃", {}, colours.quietInk(), Series::Style::Line, "L ⊗ I₃"};
  Series sound{"Λ − R̃", {}, colours.category(0), Series::Style::Dots, "Λ − R̃"};
  Series negative{"Λ − R̃", {}, colours.category(1), Series::Style::Dots, "Λ − R̃, negative"};
  for (std::size_t k = 0; k < count; ++k) {
    const auto place = static_cast<double>(k + 1);
    const double value = std::abs(data.values[k]) < 1e-6 ? 0 : data.values[k];
    laplacian.points.emplace_back(place, denoised(data.reference[k]));
    (value < 0 ? negative : sound).points.emplace_back(place, value);
  }
  return {.title = count < data.values.size() ? "The lowest eigenvalues" : "Eigenvalues",
          .x = {.label = "From the smallest up", .whole = true},
          .series = {laplacian, sound, negative},
          .markers = {{0, {}, Qt::Horizontal}}};
}

Chart gramSpectrum(const PanelData& data, const Colours& colours) {
  const double least = teaching::kRankThreshold * data.values.front();
  Series counted{"Eigenvalue", {}, colours.category(0), Series::Style::Dots, "counts toward the rank"};
  Series rest{"Eigenvalue", {}, colours.rejected(), Series::Style::Dots, "does not"};
  for (std::size_t k = 0; k < data.values.size(); ++k) {
    (data.values[k] > least ? counted : rest)
        .points.emplace_back(static_cast<double>(k + 1), denoised(data.values[k]));
  }
  const double cameras = static_cast<double>(data.values.size()) / 3;
  return {.title = "Eigenvalues of Y",
          .x = {.label = "From the largest down", .whole = true},
          .y = {.scale = Axis::Scale::SignedLog, .linear_within = 1e-3, .span = Interval{0, 1.3 * cameras}},
          .series = {counted, rest}};
}

/// One bar for each edge, however many. The last, which a twist makes false, stands out.
Chart lastEdgeAmongAll(const QString& title, const QString& unit, const PanelData& data,
                       const Colours& colours) {
  const auto count = static_cast<double>(data.values.size());
  Chart chart{title, {.label = "Edge", .whole = true, .span = Interval{-0.5, count - 0.5}}, {.label = unit}};
  for (std::size_t e = 0; e < data.values.size(); ++e) {
    const auto middle = static_cast<double>(e);
    chart.bars.push_back({{middle - 0.5, middle + 0.5}, denoised(data.values[e]), colours.withinBound(0.6)});
  }
  chart.bars.back().colour = colours.selection();
  chart.series.push_back(
      {"The last edge", {{count - 1, chart.bars.back().height}}, colours.selection(), Series::Style::Dots});
  return chart;
}

/// The parabola through the values at −1, 0 and 1.
Series sliceThrough(const std::vector<double>& values, const QString& name, const QColor& colour) {
  constexpr int kPointsPerUnit = 20;
  constexpr int kReach = 26;
  Series series{name, {}, colour, Series::Style::Line, name};
  for (int k = -kReach; k <= kReach; ++k) {
    const double t = static_cast<double>(k) / kPointsPerUnit;
    series.points.emplace_back(
        t, values[1] + t * (values[2] - values[0]) / 2 + t * t * ((values[2] + values[0]) / 2 - values[1]));
  }
  return series;
}

Chart lagrangianSlices(const PanelData& data, bool of_circle, const Colours& colours) {
  const QString feasible = of_circle ? "on the circle" : "true rotations";
  Series pinned{feasible,
                {{-1, data.values[0]}, {1, data.values[2]}},
                colours.category(1),
                Series::Style::Dots,
                feasible,
                true};
  if (of_circle) {
    pinned.points.insert(pinned.points.end(), {{-1, data.reference[0]}, {1, data.reference[2]}});
  } else {
    // −R is a mirror image.
    pinned.points.erase(pinned.points.begin());
  }
  return {.title = of_circle ? "Slices along the eigenvectors" : "Two slices of the Lagrangian",
          .x = {of_circle ? "Distance from the centre" : "Scale t"},
          .series = {sliceThrough(data.reference, of_circle ? "(1, 1)" : "along the lowest eigenvector",
                                  colours.category(0)),
                     sliceThrough(data.values, of_circle ? "(−1, 1)" : "along t R", colours.category(5)),
                     pinned}};
}

/// −∞ is drawn on a line below all else. Empty if no curve needs it.
std::optional<double> infinityHeight(const teaching::PlotPanel& plot, const teaching::Sweep& sweep,
                                     const Interval& finite) {
  const auto falls = [&plot](const auto& sample) {
    return std::ranges::any_of(
        plot.curves, [&](const auto& curve) { return std::isinf(sample.second.at(curve.quantity)); });
  };
  if (plot.logarithmic || std::ranges::none_of(sweep, falls)) return {};
  return finite.low - 0.3 * (finite.high > finite.low ? finite.high - finite.low : 1);
}

std::vector<QPointF> withSheerDrops(const std::vector<QPointF>& points, double infinity_height) {
  std::vector<QPointF> drawn;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const bool infinite = std::isinf(points[k].y());
    if (k > 0 && infinite != std::isinf(points[k - 1].y()))
      drawn.emplace_back(points[infinite ? k - 1 : k].x(), infinity_height);
    drawn.emplace_back(points[k].x(), infinite ? infinity_height : points[k].y());
  }
  return drawn;
}

Series::Style seriesStyleOf(teaching::PlotPanel::Style style) {
  switch (style) {
    case teaching::PlotPanel::Style::Line:
      return Series::Style::Line;
    case teaching::PlotPanel::Style::Dashed:
      return Series::Style::Dashed;
    case teaching::PlotPanel::Style::Dots:
      return Series::Style::Dots;
  }
  return {};
}

}  // namespace

QString titleOf(const teaching::Quantity& quantity, const teaching::Step& step) {
  QString title =
      withSubscripts(toQString(quantity.info().title)).replace("_max", "ₘₐₓ").replace("_min", "ₘᵢₙ");
  if (step.scenes.size() == 1) return title;
  const std::string& scene = step.scenes[quantity.scene].title;
  return title + ": " + (scene.empty() ? "scene " + QString::number(quantity.scene + 1) : toQString(scene));
}

Chart sweepChart(const teaching::Step& step, const teaching::PlotPanel& plot, const teaching::Sweep& sweep,
                 const teaching::Presentation& now, const Colours& colours) {
  Chart chart{toQString(plot.title),
              sweepAxis(step, plot),
              {.scale = plot.logarithmic ? Axis::Scale::Log : Axis::Scale::Linear}};
  if (std::ranges::all_of(plot.curves, isAngle, &teaching::PlotPanel::Curve::quantity))
    chart.y.label = "Degrees";
  chart.y.whole = std::ranges::all_of(plot.curves, isCount, &teaching::PlotPanel::Curve::quantity);
  if (!plot.logarithmic && !plot.tight) chart.y.span = Interval();
  const bool whole_range = step.control.kind == teaching::Control::Kind::Slider;
  for (const teaching::PlotPanel::Curve& curve : plot.curves) {
    Series series{titleOf(curve.quantity, step),
                  {},
                  colours.category(chart.series.size()),
                  seriesStyleOf(curve.style),
                  legendOf(curve, plot, step)};
    for (const auto& [x, values] : sweep) {
      const QPointF point(plot.against ? values.at(*plot.against) : x, denoised(values.at(curve.quantity)));
      if (!std::isfinite(point.x())) continue;
      if (whole_range || x <= now.x) series.points.push_back(point);
      widen(chart.x.span, point.x());
      if (std::isfinite(point.y()) && (point.y() > 0 || !plot.logarithmic)) widen(chart.y.span, point.y());
    }
    chart.series.push_back(std::move(series));
  }
  if (plot.mark) chart.markers.push_back({now.values.at(*plot.mark), titleOf(*plot.mark, step)});
  if (chart.y.span && chart.y.span->low < 0) chart.markers.push_back({0, {}, Qt::Horizontal});
  if (const auto height = infinityHeight(plot, sweep, chart.y.span.value_or(Interval()))) {
    for (Series& series : chart.series) series.points = withSheerDrops(series.points, *height);
    chart.markers.push_back({*height, "−∞", Qt::Horizontal});
  }
  chart.cursor = plot.against ? now.values.at(*plot.against) : now.x;
  return chart;
}

Chart panelChart(teaching::ChartKind kind, const PanelData& data, const teaching::Presentation& now,
                 const Colours& colours) {
  constexpr std::size_t kMostBars = 30;
  if (kind == teaching::ChartKind::Slices) return lagrangianSlices(data, now.states.empty(), colours);
  if (kind == teaching::ChartKind::EdgeResiduals)
    return lastEdgeAmongAll("Residuals", "Degrees", data, colours);
  if (kind == teaching::ChartKind::Redundancies) return lastEdgeAmongAll("Redundancies", {}, data, colours);
  if (kind == teaching::ChartKind::Misses) return lastEdgeAmongAll("Misses", "Degrees", data, colours);
  if (kind == teaching::ChartKind::Spectrum) return spectrumBesideLaplacian(data, colours);
  if (kind == teaching::ChartKind::GramSpectrum) return gramSpectrum(data, colours);
  return data.values.size() <= kMostBars ? edgeBars(data, now.states.front().graph(), colours)
                                         : residualHistogram(data, colours);
}

}  // namespace rotascope::ui
