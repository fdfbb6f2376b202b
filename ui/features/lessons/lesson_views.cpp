#include "ui/features/lessons/lesson_views.h"

#include <QBoxLayout>
#include <QEvent>

#include "ui/features/lessons/heat_map.h"
#include "ui/features/lessons/lesson_charts.h"
#include "ui/plots/chart_widget.h"

namespace rotascope::ui {
namespace {

/// An axis that followed its data would hide how the data moves with the control.
Chart withRoomOf(const Chart& before, Chart chart) {
  Interval span = chart.y.span.value_or(Interval());
  for (const Bar& bar : chart.bars) span = span.including(bar.height);
  for (const Series& series : chart.series) {
    for (const QPointF& point : series.points) span = span.including(point.y());
  }
  if (before.y.span) span = span.including(before.y.span->low).including(before.y.span->high);
  chart.y.span = span;
  return chart;
}

}  // namespace

LessonViews::LessonViews(JobPool& jobs)
    : rows_(new QVBoxLayout(this)), upper_(new QHBoxLayout), lower_(new QHBoxLayout) {
  rows_->setContentsMargins({});
  for (QBoxLayout* layout : {rows_, upper_, lower_}) layout->setSpacing(3);
  rows_->addLayout(upper_, 1);
  rows_->addLayout(lower_);
  for (std::size_t k = 0; k < teaching::Step::kMostScenes; ++k) {
    scenes_.push_back(new LessonScene(jobs));
    scenes_.back()->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    upper_->addWidget(scenes_.back(), 1);
  }
}

void LessonViews::setStep(const teaching::Step& step) {
  step_ = &step;
  presentation_ = nullptr;
  sweep_.clear();
  for (std::size_t k = 0; k < scenes_.size(); ++k) {
    scenes_[k]->setVisible(k < step.scenes.size());
    scenes_[k]->prepare(k < step.scenes.size() ? step.scenes[k] : teaching::SceneSpec(), step.view_spec);
  }
  qDeleteAll(std::exchange(panels_, {}));
  bool has_matrix = false;
  for (const teaching::PanelSpec& spec : step.panels) {
    const auto* matrix = std::get_if<teaching::MatrixKind>(&spec);
    has_matrix = has_matrix || matrix != nullptr;
    QWidget* panel = matrix != nullptr ? static_cast<QWidget*>(new HeatMap(*matrix)) : new ChartWidget;
    panel->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    panels_.push_back(panel);
    // One scene and three panels make a square of four.
    const bool beside_scene = step.scenes.size() == 1 && step.panels.size() == 3 && panels_.size() == 3;
    (beside_scene ? upper_ : lower_)->addWidget(panel, 1);
    panel->show();
  }
  rows_->setStretch(0, has_matrix ? 48 : 58);
  rows_->setStretch(1, panels_.empty() ? 0 : has_matrix ? 52 : 42);
}

void LessonViews::present(std::shared_ptr<const teaching::Presentation> presentation,
                          const std::function<void()>& then) {
  presentation_ = std::move(presentation);
  showPanels();
  const auto waiting = std::make_shared<std::size_t>(presentation_->states.size());
  for (std::size_t k = 0; k < presentation_->states.size(); ++k) {
    scenes_[k]->present(presentation_->states[k], presentation_->arrows[k], [waiting, then] {
      if (--*waiting == 0) then();
    });
  }
}

void LessonViews::setSweep(teaching::Sweep sweep) {
  sweep_ = std::move(sweep);
  showPanels();
}

void LessonViews::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) showPanels();
  QWidget::changeEvent(event);
}

void LessonViews::showPanels() {
  if (!presentation_) return;
  const Colours colours(palette());
  const teaching::SceneState& first = presentation_->states.front();
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    const teaching::PanelSpec& spec = step_->panels[k];
    const teaching::Presentation::PanelData& held = presentation_->panels[k];
    auto* chart = dynamic_cast<ChartWidget*>(panels_[k]);
    if (chart == nullptr) {
      static_cast<HeatMap*>(panels_[k])->setMatrix(held.matrix, first.updated_block);
    } else if (const auto* plot = std::get_if<teaching::PlotPanel>(&spec)) {
      chart->setChart(sweepChart(*step_, *plot, sweep_, *presentation_, colours));
    } else {
      chart->setChart(withRoomOf(
          chart->chart(), panelChart(std::get<teaching::ChartKind>(spec), held, first.graph(), colours)));
    }
  }
}

}  // namespace rotascope::ui
