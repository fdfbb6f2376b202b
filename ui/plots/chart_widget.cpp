#include "ui/plots/chart_widget.h"

#include <qcustomplot.h>

#include <QApplication>
#include <QMenu>
#include <QMessageBox>
#include <QTemporaryDir>
#include <QToolTip>
#include <QVBoxLayout>

#include "rotascope/io/atomic_file.h"
#include "ui/dialogs/saving.h"
#include "ui/plots/chart_drawing.h"
#include "ui/style/colours.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr QSize kFigureSize(520, 340);
constexpr double kFigureDensity = 3;

bool sameScale(const Axis& a, const Axis& b) {
  return a.scale == b.scale && a.linear_within == b.linear_within;
}

}  // namespace

ChartWidget::ChartWidget(QWidget* parent) : QWidget(parent), plot_(new QCustomPlot(this)) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(plot_);
  prepareChart(*plot_);
  plot_->setFocusPolicy(Qt::NoFocus);
  setDragSelects(false);
  connect(plot_, &QCustomPlot::mousePress, this, [this](const QMouseEvent* event) {
    if (event->button() == Qt::LeftButton) pressed_at_ = event->pos();
  });
  connect(plot_, &QCustomPlot::mouseMove, this, [this](const QMouseEvent* event) { movePointer(*event); });
  connect(plot_, &QCustomPlot::mouseRelease, this,
          [this](const QMouseEvent* event) { releasePointer(*event); });
  connect(plot_, &QCustomPlot::mouseWheel, this, [this] { zoomed_ = true; });
  connect(plot_, &QCustomPlot::mouseDoubleClick, this, &ChartWidget::resetZoom);
  rebuild();
}

void ChartWidget::setChart(Chart chart) {
  zoomed_ = zoomed_ && sameScale(chart.x, chart_.x) && sameScale(chart.y, chart_.y);
  chart_ = std::move(chart);
  setAccessibleName(chart_.title);
  rebuild();
}

void ChartWidget::resetZoom() {
  zoomed_ = false;
  rebuild();
}

void ChartWidget::setDragSelects(bool selects) {
  drag_selects_ = selects;
  plot_->setInteractions(selects ? QCP::iRangeZoom : QCP::iRangeZoom | QCP::iRangeDrag);
}

QPoint ChartWidget::pixelAt(const QPointF& point) const {
  return {qRound(plot_->xAxis->coordToPixel(chart_.x.place(point.x()))),
          qRound(plot_->yAxis->coordToPixel(chart_.y.place(point.y())))};
}

void ChartWidget::save(const QString& path) {
  if (path.endsWith(".csv", Qt::CaseInsensitive)) {
    writeFileAtomically(toPath(path), toCsv(chart_));
  } else if (path.endsWith(".pdf", Qt::CaseInsensitive)) {
    // QCustomPlot writes a PDF only to a path, and not in one step.
    const QTemporaryDir folder;
    QFile draft(folder.filePath("plot.pdf"));
    if (!folder.isValid() ||
        !plot_->savePdf(draft.fileName(), kFigureSize.width(), kFigureSize.height(), QCP::epNoCosmetic,
                        "Rotascope", chart_.title) ||
        !draft.open(QIODevice::ReadOnly)) {
      throw OutputError(toPath(path), "the temporary folder cannot be written");
    }
    writeFileAtomically(toPath(path), draft.readAll().toStdString());
  } else {
    savePng(path, plot_->toPixmap(kFigureSize.width(), kFigureSize.height(), kFigureDensity).toImage());
  }
}

void ChartWidget::addSaveActions(QMenu& menu) {
  for (const QString suffix : {"pdf", "png", "csv"}) {
    menu.addAction("Save as " + suffix.toUpper() + "…", this, [this, suffix] {
      const QString path = askSavePath(this, "Save Plot", fileNameFor(chart_.title), suffix);
      try {
        if (!path.isEmpty()) save(path);
      } catch (const std::exception& error) {
        QMessageBox::warning(this, "The plot was not saved", toRichText(error.what()));
      }
    });
  }
}

QSize ChartWidget::sizeHint() const {
  return {22 * fontMetrics().height(), 12 * fontMetrics().height()};
}

QSize ChartWidget::minimumSizeHint() const {
  return {11 * fontMetrics().height(), 8 * fontMetrics().height()};
}

void ChartWidget::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) rebuild();
  QWidget::changeEvent(event);
}

void ChartWidget::resizeEvent(QResizeEvent* /*event*/) {
  // The legend wraps by the width.
  rebuild();
}

void ChartWidget::contextMenuEvent(QContextMenuEvent* event) {
  QMenu menu(this);
  menu.addAction("Reset Zoom", this, &ChartWidget::resetZoom)->setEnabled(zoomed_);
  menu.addSeparator();
  addSaveActions(menu);
  menu.exec(event->globalPos());
}

void ChartWidget::rebuild() {
  const Colours colours(palette());
  drawChart(*plot_, chart_, colours, font());
  if (!zoomed_) fitChart(*plot_, chart_);
  band_ = addBand(*plot_, colours);
  plot_->setBufferDevicePixelRatio(devicePixelRatioF());
  plot_->replot(QCustomPlot::rpQueuedReplot);
}

double ChartWidget::xAt(double pixel) const {
  return chart_.x.valueAt(plot_->xAxis->pixelToCoord(pixel));
}

void ChartWidget::movePointer(const QMouseEvent& event) {
  if (!pressed_at_) {
    const bool inside = plot_->axisRect()->rect().contains(event.pos());
    const QString text = inside ? readOut(chart_, xAt(event.position().x())) : QString();
    const QString tip = text.isEmpty() ? text : "<p style='white-space:pre'>" + toRichText(text) + "</p>";
    QToolTip::showText(event.globalPosition().toPoint(), tip, plot_, plot_->axisRect()->rect());
  } else if (drag_selects_) {
    band_->topLeft->setCoords(pressed_at_->x(), 0);
    band_->bottomRight->setCoords(event.position().x(), plot_->height());
    band_->setVisible(true);
    plot_->replot(QCustomPlot::rpQueuedReplot);
  } else {
    zoomed_ = true;
  }
}

void ChartWidget::releasePointer(const QMouseEvent& event) {
  const std::optional<QPoint> from = std::exchange(pressed_at_, {});
  if (!from) return;
  band_->setVisible(false);
  plot_->replot(QCustomPlot::rpQueuedReplot);
  const double first = xAt(from->x());
  const double last = xAt(event.position().x());
  if ((event.pos() - *from).manhattanLength() < QApplication::startDragDistance() / 2) {
    if (plot_->axisRect()->rect().contains(*from)) emit clicked(last);
  } else if (drag_selects_) {
    emit dragged(std::min(first, last), std::max(first, last));
  }
}

}  // namespace rotascope::ui
