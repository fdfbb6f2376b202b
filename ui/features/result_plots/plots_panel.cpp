#include "ui/features/result_plots/plots_panel.h"

#include <QBoxLayout>
#include <QEvent>

#include "ui/features/result_plots/charts.h"
#include "ui/plots/chart_widget.h"

namespace rotascope::ui {

PlotsPanel::PlotsPanel(DocumentModels& models, QWidget* parent)
    : QWidget(parent), models_(models), histogram_job_(models.jobs) {
  auto* row = new QBoxLayout(QBoxLayout::LeftToRight, this);
  row->setContentsMargins({});
  row->setSpacing(1);
  Document& document = models.document;
  for (const auto& [which, name] : {std::pair{Objective, "objective_plot"},
                                    {Eigenvalues, "eigenvalue_plot"},
                                    {Gram, "gram_plot"},
                                    {Residuals, "residual_plot"}}) {
    plots_[which] = new ChartWidget;
    plots_[which]->setObjectName(name);
    row->addWidget(plots_[which], 1);
    if (which != Residuals) connect(plots_[which], &ChartWidget::clicked, &document, &Document::showStep);
  }
  plot(Residuals).setDragSelects(true);
  connect(&plot(Residuals), &ChartWidget::dragged, this, &PlotsPanel::selectResiduals);
  connect(&plot(Residuals), &ChartWidget::clicked, this, [this](double x) {
    for (const Bar& bar : plot(Residuals).chart().bars) {
      if (x >= bar.x.low && x < bar.x.high) return selectResiduals(bar.x.low, bar.x.high);
    }
    models_.selection.clear();
  });

  const auto soon = [](QTimer& timer) {
    timer.setSingleShot(true);
    timer.setInterval(60);
    return [&timer] {
      if (!timer.isActive()) timer.start();
    };
  };
  curves_due_.callOnTimeout(this, &PlotsPanel::refreshCurves);
  histogram_due_.callOnTimeout(this, &PlotsPanel::refreshHistogram);
  connect(&document, &Document::timelineChanged, this, soon(curves_due_));
  connect(&document, &Document::frameChanged, this, soon(histogram_due_));
  connect(&models.view, &ViewState::changed, this, soon(histogram_due_));
  connect(&models.selection, &Selection::changed, this, soon(histogram_due_));
  connect(&document, &Document::problemChanged, this, [this] { histogram_job_.cancel(); });
  connect(&document, &Document::opened, this, [this] {
    for (ChartWidget* chart : plots_) chart->resetZoom();
  });
  refreshCurves();
  refreshHistogram();
}

void PlotsPanel::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) {
    curves_due_.start();
    histogram_due_.start();
  }
  QWidget::changeEvent(event);
}

void PlotsPanel::resizeEvent(QResizeEvent* /*event*/) {
  static_cast<QBoxLayout*>(layout())->setDirection(width() >= height() ? QBoxLayout::LeftToRight
                                                                       : QBoxLayout::TopToBottom);
}

void PlotsPanel::refreshCurves() {
  const Timeline& timeline = models_.document.timeline();
  const Colours colours(palette());
  const auto show = [&](Plot which, Chart chart) {
    chart.cursor = models_.document.shownStep();
    plot(which).setChart(std::move(chart));
  };
  show(Objective, objectiveChart(timeline, colours));
  show(Eigenvalues, eigenvalueChart(timeline, colours));
  show(Gram, gramChart(timeline, colours));
  plot(Gram).setVisible(leavesRankThree(timeline));
}

void PlotsPanel::refreshHistogram() {
  if (!models_.document.problem() || models_.document.problem()->hasOnlyPairs()) {
    histogram_job_.cancel();
    plot(Residuals).setChart({.title = "Residuals"});
    return;
  }
  auto work = [snapshot = Snapshot::of(models_.document, models_.view, palette()),
               selected = models_.selection.items().edges](const JobContext&) {
    return residualChart(snapshot, selected);
  };
  histogram_job_.follow(std::move(work), [this](Chart chart) { plot(Residuals).setChart(std::move(chart)); });
}

void PlotsPanel::selectResiduals(double low_deg, double high_deg) {
  const std::shared_ptr<const Frame>& frame = models_.document.frame();
  const std::vector<Bar>& bars = plot(Residuals).chart().bars;
  if (!frame || bars.empty()) return;
  // The outermost bars also hold all that lies beyond them.
  const double low = low_deg <= bars.front().x.low ? 0 : toRadians(low_deg);
  const double high = high_deg >= bars.back().x.high ? INFINITY : toRadians(high_deg);
  Items items;
  for (EdgeIndex e = 0; e < frame->residuals_rad.size(); ++e) {
    if (frame->residuals_rad[e] >= low && frame->residuals_rad[e] <= high) items.edges.push_back(e);
  }
  models_.selection.set(std::move(items));
}

}  // namespace rotascope::ui
