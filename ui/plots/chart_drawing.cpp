#include "ui/plots/chart_drawing.h"

#include <qcustomplot.h>

#include <algorithm>
#include <cmath>

#include "rotascope/experiments/vector_figure.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// Round values that keep their distance on screen, whatever the scale.
class AxisTicker : public QCPAxisTicker {
 public:
  AxisTicker(Axis axis, const QCPAxis& drawn) : axis_(std::move(axis)), drawn_(drawn) {}

  void generate(const QCPRange& range, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/,
                QVector<double>& ticks, QVector<double>* sub_ticks, QVector<QString>* labels) override {
    const bool across = drawn_.orientation() == Qt::Horizontal;
    const double line = QFontMetricsF(drawn_.tickLabelFont()).height();
    // The axes are not laid out yet, so their length is taken from the whole plot's.
    const QSize whole = drawn_.parentPlot()->viewport().size();
    const double room =
        across ? (whole.width() - 5 * line) / (3.2 * line) : (whole.height() - 5.5 * line) / (1.3 * line);
    const double spacing = range.size() / std::clamp(room, 2.0, 10.0);
    const bool decades = axis_.scale != Axis::Scale::Linear && range.size() > 1.2;
    ticks.clear();
    if (sub_ticks != nullptr) sub_ticks->clear();
    if (labels != nullptr) labels->clear();
    for (const double value : decades ? powersOfTen(range, spacing) : multiples(range, spacing)) {
      if (!range.contains(axis_.place(value))) continue;
      ticks.append(axis_.place(value));
      if (labels != nullptr) labels->append(formatNumber(value, 9));
    }
  }

 private:
  std::vector<double> multiples(const QCPRange& range, double spacing) const {
    const double low = axis_.valueAt(range.lower);
    const double high = axis_.valueAt(range.upper);
    const double least = std::max(high - axis_.valueAt(range.upper - spacing), axis_.whole ? 1.0 : 0.0);
    const double step = experiments::roundStep(least);
    std::vector<double> values;
    for (int k = 0; k < 40 && (std::ceil(low / step) + k) * step <= high; ++k) {
      values.push_back((std::ceil(low / step) + k) * step);
    }
    return values;
  }

  std::vector<double> powersOfTen(const QCPRange& range, double spacing) const {
    const bool is_signed = axis_.scale == Axis::Scale::SignedLog;
    const int stride = static_cast<int>(std::ceil(spacing));
    std::vector<double> values;
    if (is_signed) values.push_back(0);
    const double reach = is_signed ? std::max(range.upper, -range.lower) : range.upper;
    const int top = static_cast<int>(std::floor(std::log10(axis_.valueAt(std::min(reach, 300.0)))));
    for (int k = 0; k < 40; ++k) {
      const double value = std::pow(10, top - k * stride);
      if (is_signed && axis_.place(value) < 0.7 * spacing) break;
      if (axis_.whole && value < 1) break;
      values.push_back(value);
      if (is_signed) values.push_back(-value);
    }
    std::sort(values.begin(), values.end());
    return values;
  }

  Axis axis_;
  const QCPAxis& drawn_;
};

void drawAxis(QCPAxis& drawn, const Axis& axis, const Colours& colours, const QFont& font) {
  drawn.setTicker(QSharedPointer<AxisTicker>::create(axis, drawn));
  drawn.setLabel(axis.label);
  drawn.setLabelFont(font);
  drawn.setTickLabelFont(font);
  drawn.setLabelColor(colours.quietInk());
  drawn.setTickLabelColor(colours.quietInk());
  drawn.setBasePen(QPen(colours.quietInk()));
  drawn.setTickPen(QPen(colours.quietInk()));
  drawn.grid()->setPen(QPen(colours.grid()));
  drawn.grid()->setZeroLinePen(axis.scale == Axis::Scale::SignedLog ? QPen(colours.quietInk()) : Qt::NoPen);
}

void drawSeries(QCustomPlot& plot, const Chart& chart, const Series& series) {
  QCPGraph* graph = plot.addGraph();
  for (const QPointF& point : series.points)
    graph->addData(chart.x.place(point.x()), chart.y.place(point.y()));
  // Lines and dots grow with large type.
  constexpr double kUsualFontPixels = 13;
  const double weight = std::max(1.0, QFontInfo(plot.font()).pixelSize() / kUsualFontPixels);
  const bool dots = series.style == Series::Style::Dots;
  graph->setPen(QPen(series.colour, 1.6 * weight,
                     series.style == Series::Style::Dashed ? Qt::DashLine : Qt::SolidLine));
  graph->setLineStyle(dots ? QCPGraph::lsNone : QCPGraph::lsLine);
  // Where points are few, it matters which are figures and which only the line between them.
  if (dots || series.points.size() <= 30) {
    graph->setScatterStyle(
        QCPScatterStyle(QCPScatterStyle::ssDisc, series.colour, (dots ? 6 : 3.5) * weight));
  }
  if (series.on_top) graph->setLayer("axes");
  graph->setName(series.legend);
  if (!series.legend.isEmpty()) graph->addToLegend();
}

int legendColumns(const Chart& chart, const QFont& font, int width) {
  int widest = 0;
  int sum = 0;
  for (const Series& series : chart.series) {
    const int entry = series.legend.isEmpty() ? 0 : QFontMetrics(font).horizontalAdvance(series.legend) + 28;
    widest = std::max(widest, entry);
    sum += entry;
  }
  return sum <= width ? 0 : std::max(width / widest, 1);
}

void drawBar(QCustomPlot& plot, const Chart& chart, const Bar& bar, const Colours& colours) {
  if (bar.height <= 0) return;
  auto* item = new QCPItemRect(&plot);
  item->topLeft->setCoords(chart.x.place(bar.x.low), chart.y.place(bar.height));
  item->bottomRight->setCoords(chart.x.place(bar.x.high), 0);
  item->setBrush(bar.colour);
  item->setPen(QPen(mix(bar.colour, colours.background(), 0.6)));
  item->setAntialiased(false);
}

void drawLine(QCustomPlot& plot, double place, Qt::Orientation orientation, const QPen& pen) {
  auto* line = new QCPItemStraightLine(&plot);
  const bool vertical = orientation == Qt::Vertical;
  line->point1->setCoords(vertical ? QPointF(place, 0) : QPointF(0, place));
  line->point2->setCoords(vertical ? QPointF(place, 1) : QPointF(1, place));
  line->setPen(pen);
  line->setAntialiased(false);
}

QCPItemText* drawLabel(QCustomPlot& plot, const QString& label, const Colours& colours, const QFont& font) {
  auto* text = new QCPItemText(&plot);
  text->setLayer("axes");
  text->setText(label);
  text->setFont(font);
  text->setColor(colours.ink());
  QColor veil = colours.background();
  veil.setAlpha(190);
  text->setBrush(veil);
  text->setPadding({3, 0, 3, 0});
  return text;
}

/// The height of a label, in fractions of the axis rectangle, whose size is not known yet.
double labelRowHeight(const QCustomPlot& plot, const QFont& font) {
  const double line = QFontMetricsF(font).height();
  return line / std::max(plot.height() - 5.5 * line, 1.0);
}

/// The label of a vertical marker takes the highest free place beside it, or is left out. Above curves it has
/// only the top row, which fitChart() keeps free.
void drawMarkers(QCustomPlot& plot, const Chart& chart, const QCPRange& extent, const Colours& colours,
                 const QFont& font) {
  const QFontMetricsF metrics(font);
  // In fractions of the axis rectangle, whose size is not known yet.
  const double width = std::max(plot.width() - 5 * metrics.height(), 1.0);
  const double row_height = labelRowHeight(plot, font);
  std::vector<QRectF> taken;
  for (const Marker& marker : chart.markers) {
    const bool vertical = marker.orientation == Qt::Vertical;
    const double place = (vertical ? chart.x : chart.y).place(marker.at);
    drawLine(plot, place, marker.orientation, QPen(colours.ink(), 1, Qt::DashLine));
    if (marker.label.isEmpty()) continue;
    if (!vertical) {
      QCPItemText* text = drawLabel(plot, marker.label, colours, font);
      text->position->setTypeX(QCPItemPosition::ptAxisRectRatio);
      text->position->setCoords(1, place);
      text->setPositionAlignment(Qt::AlignBottom | Qt::AlignRight);
      continue;
    }
    const double length = (metrics.horizontalAdvance(marker.label) + 6) / width;
    for (int attempt = 0; attempt < (chart.series.empty() ? 8 : 2); ++attempt) {
      const bool to_the_left = attempt % 2 == 1;
      const int row = attempt / 2;
      const QRectF box((place - extent.lower) / extent.size() - (to_the_left ? length : 0), row * row_height,
                       length, 0.9 * row_height);
      const auto covers = [&box](const QRectF& other) { return other.intersects(box); };
      if (box.left() < 0 || box.right() > 1 || std::ranges::any_of(taken, covers)) continue;
      taken.push_back(box);
      QCPItemText* text = drawLabel(plot, marker.label, colours, font);
      text->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
      text->position->setCoords(place, box.top());
      text->setPositionAlignment(Qt::AlignTop | (to_the_left ? Qt::AlignRight : Qt::AlignLeft));
      break;
    }
  }
}

QCPRange extentOf(const Chart& chart, Qt::Orientation along) {
  const bool across = along == Qt::Horizontal;
  const Axis& axis = across ? chart.x : chart.y;
  double low = INFINITY;
  double high = -INFINITY;
  const auto include = [&](double value) {
    const double place = axis.place(value);
    if (!std::isfinite(place)) return;
    low = std::min(low, place);
    high = std::max(high, place);
  };
  if (axis.span) {
    include(axis.span->low);
    include(axis.span->high);
  }
  for (const Series& series : chart.series) {
    for (const QPointF& point : series.points) include(across ? point.x() : point.y());
  }
  for (const Bar& bar : chart.bars) {
    include(across ? bar.x.low : 0);
    include(across ? bar.x.high : bar.height);
  }
  for (const Marker& marker : chart.markers) {
    if (marker.orientation != along) include(marker.at);
  }
  if (low > high) return {0, 1};
  const double size = high - low > 1e-7 * std::abs(high) ? high - low : high != 0 ? std::abs(high) : 1;
  const double margin = (across ? 0.03 : 0.08) * size;
  return {!across && !chart.bars.empty() ? low : low - margin, high + margin};
}

}  // namespace

void prepareChart(QCustomPlot& plot) {
  QCPLayoutGrid& layout = *plot.plotLayout();
  layout.insertRow(0);
  auto* title = new QCPTextElement(&plot);
  title->setTextFlags(Qt::AlignLeft | Qt::AlignVCenter);
  title->setMargins({8, 5, 2, 0});
  layout.addElement(0, 0, title);
  layout.insertRow(1);
  // The blank beside the legend takes the spare width, even where the legend is empty.
  auto* legend_row = new QCPLayoutGrid;
  layout.addElement(1, 0, legend_row);
  legend_row->addElement(0, 0, plot.legend);
  legend_row->addElement(0, 1, new QCPLayoutElement(&plot));
  legend_row->setColumnStretchFactor(0, 0.001);
  legend_row->setColumnSpacing(0);
  layout.setRowStretchFactor(1, 0.001);
  layout.setRowSpacing(0);
  plot.legend->setVisible(true);
  plot.legend->setBorderPen(Qt::NoPen);
  plot.legend->setBrush(Qt::NoBrush);
  plot.legend->setMargins({8, 1, 2, 0});
  plot.legend->setIconSize(16, 10);
  plot.legend->setIconTextPadding(4);
  plot.legend->setRowSpacing(0);
  plot.legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);

  plot.setAutoAddPlottableToLegend(false);
  // Or each plot would have the whole window painted at once, the 3D view included.
  plot.setPlottingHint(QCP::phImmediateRefresh, false);
  plot.axisRect()->setMinimumMargins({4, 9, 12, 4});
  for (QCPAxis* axis : {plot.xAxis, plot.yAxis}) {
    axis->setSubTicks(false);
    axis->setTickLength(0, 3);
    axis->setTickLabelPadding(2);
    axis->setLabelPadding(2);
    axis->setPadding(3);
  }
}

void drawChart(QCustomPlot& plot, const Chart& chart, const Colours& colours, const QFont& font) {
  plot.clearPlottables();
  plot.clearItems();
  plot.legend->clearItems();
  plot.setBackground(colours.background());
  QFont bold = font;
  bold.setBold(true);
  auto* title = static_cast<QCPTextElement*>(plot.plotLayout()->element(0, 0));
  title->setText(chart.title);
  title->setFont(bold);
  title->setTextColor(colours.ink());
  plot.legend->setFont(font);
  plot.legend->setTextColor(colours.ink());
  drawAxis(*plot.xAxis, chart.x, colours, font);
  drawAxis(*plot.yAxis, chart.y, colours, font);

  for (const Bar& bar : chart.bars) drawBar(plot, chart, bar, colours);
  for (const Bar& bar : chart.selected_bars) drawBar(plot, chart, bar, colours);
  if (chart.cursor) drawLine(plot, chart.x.place(*chart.cursor), Qt::Vertical, QPen(colours.selection(), 2));
  plot.legend->setWrap(legendColumns(chart, font, plot.width()));
  for (const Series& series : chart.series) drawSeries(plot, chart, series);

  drawMarkers(plot, chart, extentOf(chart, Qt::Horizontal), colours, font);
}

void fitChart(QCustomPlot& plot, const Chart& chart) {
  plot.xAxis->setRange(extentOf(chart, Qt::Horizontal));
  QCPRange heights = extentOf(chart, Qt::Vertical);
  const auto is_labelled_above = [](const Marker& marker) {
    return marker.orientation == Qt::Vertical && !marker.label.isEmpty();
  };
  if (!chart.series.empty() && std::ranges::any_of(chart.markers, is_labelled_above)) {
    const double row = std::min(labelRowHeight(plot, plot.xAxis->labelFont()), 0.3);
    heights.upper += heights.size() * row / (1 - row);
  }
  plot.yAxis->setRange(heights);
}

QCPItemRect* addBand(QCustomPlot& plot, const Colours& colours) {
  auto* band = new QCPItemRect(&plot);
  band->topLeft->setType(QCPItemPosition::ptAbsolute);
  band->bottomRight->setType(QCPItemPosition::ptAbsolute);
  QColor fill = colours.selection();
  fill.setAlpha(60);
  band->setBrush(fill);
  band->setPen(QPen(colours.selection()));
  band->setVisible(false);
  return band;
}

}  // namespace rotascope::ui
