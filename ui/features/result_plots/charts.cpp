#include "ui/features/result_plots/charts.h"

#include <algorithm>
#include <cmath>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using Eigenvalues = std::vector<double> Step::*;

/// `value` gives a step's figure, where it has one.
template <class Value>
std::vector<QPointF> curveOf(const Run& run, const Value& value) {
  std::vector<QPointF> points;
  for (const Step& step : run.steps) {
    if (const std::optional<double> y = value(step)) points.emplace_back(step.index, *y);
  }
  return points;
}

std::vector<QPointF> objectiveCurve(const Run& run) {
  return curveOf(run, [](const Step& step) { return step.objective; });
}

std::vector<QPointF> boundCurve(const Run& run) {
  return curveOf(run, [](const Step& step) { return step.lower_bound; });
}

std::vector<QPointF> eigenvalueCurve(const Run& run, Eigenvalues values, std::size_t k) {
  return curveOf(run, [&](const Step& step) {
    return k < (step.*values).size() ? std::optional((step.*values)[k]) : std::nullopt;
  });
}

double powerOfTenBelow(double value) {
  return value > 1e-300 ? std::pow(10, std::floor(std::log10(value))) : 1;
}

QColor keptColour(std::size_t k, const Colours& colours) {
  return colours.category(k + 2);
}

/// An empty chart over the iterations, with a line wherever the rank changes.
Chart iterationChart(const QString& title, const QString& y_label, const Run& run, bool label_ranks) {
  Chart chart{.title = title,
              .x = {.label = "iteration", .whole = true, .span = Interval{0, 1}},
              .y = {.label = y_label}};
  for (std::size_t k = 1; k < run.steps.size() && chart.markers.size() < 12; ++k) {
    const Step& step = run.steps[k];
    if (step.rank == run.steps[k - 1].rank) continue;
    chart.markers.push_back(
        {static_cast<double>(step.index), label_ranks ? QString("rank %1").arg(step.rank) : ""});
  }
  return chart;
}

/// The first three, which the gauge or rank 3 accounts for, then the one that decides, then the rest.
void addEigenvalues(Chart& chart, const Timeline& timeline, Eigenvalues values, const Colours& colours) {
  for (std::size_t k = 0; k < timeline.keptRuns().size(); ++k) {
    const Run& kept = timeline.keptRuns()[k];
    for (const std::size_t index : {0, 3}) {
      chart.series.push_back({kept.label + (index == 0 ? ": λ₁" : ": λ₄"),
                              eigenvalueCurve(kept, values, index), keptColour(k, colours),
                              Series::Style::Dashed});
    }
  }
  for (int k = 0; k < kEigenvalueCount; ++k) {
    const QColor colour = k < 3    ? colours.category(0)
                          : k == 3 ? colours.category(1)
                                   : mix(colours.quietInk(), colours.background(), 0.4);
    const QString legend = k == 0 ? "λ₁–λ₃" : k == 3 ? "λ₄" : k == 4 ? "λ₅, λ₆" : "";
    chart.series.push_back({QString("λ") + QChar(u'₁' + k), eigenvalueCurve(timeline.run(), values, k),
                            colour, Series::Style::Line, legend, k == 3});
  }
}

/// Linear up to the largest residual, unless the bound or most residuals would then be lost at the left.
Axis residualAxis(const Frame& frame, double bound_deg) {
  const double max_deg = toDegrees(frame.max_residual_rad);
  const double typical_deg = toDegrees(frame.typical_residual_rad);
  const double top = std::min(std::max(max_deg, bound_deg), 180.0);
  Axis axis{.label = "residual (°)", .span = Interval{0, top}};
  if (std::min(bound_deg, typical_deg) * 25 < top && typical_deg > 1e-9) {
    axis.scale = Axis::Scale::Log;
    axis.span = {std::max(std::min(bound_deg / 3, typical_deg / 100), top * 1e-9), top};
  }
  return axis;
}

}  // namespace

Chart objectiveChart(const Timeline& timeline, const Colours& colours) {
  const Run& run = timeline.run();
  Chart chart = iterationChart("Objective and lower bound", "cost", run, true);
  const bool alone = timeline.keptRuns().empty();
  chart.series = {{"objective", objectiveCurve(run), colours.category(0), Series::Style::Line,
                   alone ? "objective" : run.label, true},
                  {"lower bound", boundCurve(run), colours.category(alone ? 1 : 0), Series::Style::Dashed,
                   alone ? "lower bound" : "", true}};
  for (std::size_t k = 0; k < timeline.keptRuns().size(); ++k) {
    const Run& kept = timeline.keptRuns()[k];
    chart.series.push_back({kept.label + ": objective", objectiveCurve(kept), keptColour(k, colours),
                            Series::Style::Line, kept.label});
    chart.series.push_back(
        {kept.label + ": lower bound", boundCurve(kept), keptColour(k, colours), Series::Style::Dashed});
  }
  double least = INFINITY;
  double most = 0;
  for (const Series& series : chart.series) {
    if (series.style != Series::Style::Line) continue;
    for (const QPointF& point : series.points) {
      least = std::min(least, point.y());
      most = std::max(most, point.y());
    }
  }
  if (most > 12 * least) {
    // A plain logarithm could not show a bound of 0.
    chart.y.scale = Axis::Scale::SignedLog;
    chart.y.linear_within = powerOfTenBelow(std::max(least, 1e-9 * most) / 3);
  }
  // Or the last digits of a cost that never moved would fill the plot.
  if (most > 0) chart.y.span = Interval{0.95 * least, least};
  return chart;
}

Chart eigenvalueChart(const Timeline& timeline, const Colours& colours) {
  Chart chart =
      iterationChart("Smallest eigenvalues of the dual matrix", "eigenvalue", timeline.run(), false);
  addEigenvalues(chart, timeline, &Step::eigenvalues, colours);
  double size = 0;
  for (const Step& step : timeline.run().steps) {
    if (!step.eigenvalues.empty())
      size = std::max(std::abs(step.eigenvalues.front()), std::abs(step.eigenvalues.back()));
  }
  chart.y.scale = Axis::Scale::SignedLog;
  chart.y.linear_within = powerOfTenBelow(size) / 1000;
  chart.y.span = Interval{-100 * chart.y.linear_within, 100 * chart.y.linear_within};
  return chart;
}

Chart gramChart(const Timeline& timeline, const Colours& colours) {
  Chart chart = iterationChart("Largest eigenvalues of Y", "eigenvalue", timeline.run(), false);
  addEigenvalues(chart, timeline, &Step::gram_eigenvalues, colours);
  chart.y.scale = Axis::Scale::SignedLog;
  chart.y.linear_within = 1e-4;
  chart.y.span = Interval{0, 1};
  return chart;
}

Chart residualChart(const Snapshot& snapshot, std::span<const EdgeIndex> selected) {
  constexpr double kBins = 36;
  const Frame& frame = *snapshot.frame;
  const ResidualScale scale(snapshot);
  const double bound_deg = toDegrees(scale.boundRad());
  Chart chart{.title = "Residuals",
              .x = residualAxis(frame, bound_deg),
              .y = {.label = "edges", .scale = Axis::Scale::SignedLog, .linear_within = 0.25, .whole = true}};
  const Interval span = chart.x.span.value_or(Interval());
  const double low = chart.x.place(span.low);
  const double below_bound = std::max(chart.x.place(bound_deg) - low, 0.0);
  const double even_width = (chart.x.place(span.high) - low) / kBins;
  const double width =
      below_bound > even_width / 2 ? below_bound / std::round(below_bound / even_width) : even_width;
  const auto bin_count =
      static_cast<std::size_t>(std::max(std::ceil(kBins * even_width / width - 1e-9), 1.0));
  const auto bin_of = [&](double residual_rad) {
    const double place = (chart.x.place(toDegrees(residual_rad)) - low) / width;
    return place > 0 ? std::min(static_cast<std::size_t>(place), bin_count - 1) : 0;
  };
  for (std::size_t k = 0; k < bin_count; ++k) {
    const auto at = [&](double offset) {
      return chart.x.valueAt(low + width * (static_cast<double>(k) + offset));
    };
    chart.bars.push_back(
        {{at(0), std::min(at(1), std::max(at(0), 180.0))}, 0, scale.colourOfRatio(at(0.5) / bound_deg)});
  }
  for (const double residual : frame.residuals_rad) ++chart.bars[bin_of(residual)].height;
  if (!selected.empty()) {
    for (std::size_t k = 0; k < bin_count; ++k)
      chart.selected_bars.push_back({chart.bars[k].x, 0, snapshot.colours.selection()});
    for (const EdgeIndex e : selected) ++chart.selected_bars[bin_of(frame.residuals_rad[e])].height;
  }
  double tallest = 0;
  for (const Bar& bar : chart.bars) tallest = std::max(tallest, bar.height);
  // Room for the markers' labels.
  chart.y.span = Interval{0, tallest * std::max(2.0, std::pow(tallest, 0.2))};

  const ComponentBounds& bounds = frame.bounds->components.front();
  const auto mark = [&](const QString& name, double angle_rad, bool always) {
    const double angle_deg = toDegrees(angle_rad);
    if (always || (angle_deg >= span.low && angle_deg <= span.high))
      chart.markers.push_back({angle_deg, withSubscripts(name)});
  };
  mark("α_max", bounds.alpha_max_rad, snapshot.edgeScale() == EdgeScale::AlphaMax);
  mark("α_sharp", bounds.alpha_sharp_rad, snapshot.edgeScale() == EdgeScale::AlphaSharp);
  if (snapshot.edgeScale() == EdgeScale::Chosen || snapshot.edgeScale() == EdgeScale::Data)
    mark(formatNumber(bound_deg, 3) + "°", scale.boundRad(), true);
  return chart;
}

bool leavesRankThree(const Timeline& timeline) {
  const auto leaves = [](const Run& run) {
    return std::ranges::any_of(run.steps, [](const Step& step) { return step.rank > 3; });
  };
  return leaves(timeline.run()) || std::ranges::any_of(timeline.keptRuns(), leaves);
}

}  // namespace rotascope::ui
