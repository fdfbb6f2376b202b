#include "ui/features/lessons/lesson_views.h"

#include <QBoxLayout>
#include <QEvent>
#include <algorithm>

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

QWidget* makeLessonPanel(const teaching::PanelSpec& spec) {
  if (const auto* matrix = std::get_if<teaching::MatrixKind>(&spec)) return new HeatMap(*matrix);
  if (std::holds_alternative<teaching::SignsPanel>(spec)) return new DiagramView;
  return new ChartWidget;
}

}  // namespace

LessonViews::LessonViews(JobPool& jobs)
    : rows_(new QVBoxLayout(this)), upper_(new QHBoxLayout), lower_(new QHBoxLayout) {
  rows_->setContentsMargins({});
  for (QBoxLayout* layout : {rows_, upper_, lower_}) layout->setSpacing(3);
  rows_->addLayout(upper_, 1);
  rows_->addLayout(lower_);
  for (std::size_t k = 0; k < teaching::Step::kMostScenes; ++k) {
    for (QWidget* view : std::initializer_list<QWidget*>{scenes_.emplace_back(new LessonScene(jobs)),
                                                         diagrams_.emplace_back(new DiagramView)}) {
      view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
      upper_->addWidget(view, 1);
    }
  }
}

void LessonViews::setStep(const teaching::Step& step) {
  step_ = &step;
  model_ = nullptr;
  presentation_ = nullptr;
  sweep_.clear();
  for (std::size_t k = 0; k < scenes_.size(); ++k) {
    const bool used = k < step.scenes.size();
    scenes_[k]->setVisible(used && !step.drawsDiagrams());
    scenes_[k]->prepare(used ? step.scenes[k] : teaching::SceneSpec(), step.view_spec);
    diagrams_[k]->setVisible(used && step.drawsDiagrams());
    diagrams_[k]->clear();
  }
  qDeleteAll(std::exchange(panels_, {}));
  for (const teaching::PanelSpec& spec : step.panels) panels_.push_back(makeLessonPanel(spec));
  arrange();
}

void LessonViews::arrange() {
  const bool alone = step_->scenes.size() == 1;
  // Diagrams and annotations need room, so the panels stand in a column beside them.
  const bool detailed = step_->drawsDiagrams() || step_->view_spec.ghosts || step_->view_spec.forces;
  const bool in_column = alone && detailed;
  rows_->setDirection(in_column ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
  lower_->setDirection(in_column ? QBoxLayout::TopToBottom : QBoxLayout::LeftToRight);
  const bool has_matrix = std::ranges::any_of(step_->panels, [](const teaching::PanelSpec& spec) {
    return std::holds_alternative<teaching::MatrixKind>(spec);
  });
  const int scene_percent = detailed ? 62 : has_matrix ? 48 : 58;
  rows_->setStretch(0, scene_percent);
  rows_->setStretch(1, panels_.empty() ? 0 : 100 - scene_percent);
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    panels_[k]->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    // One scene and three panels make a square of four.
    (alone && !in_column && k == 2 ? upper_ : lower_)->addWidget(panels_[k], 1);
    panels_[k]->show();
  }
}

void LessonViews::setModel(std::shared_ptr<const teaching::StepModel> model) {
  model_ = std::move(model);
  for (std::size_t k = 0; k < step_->scenes.size(); ++k) diagrams_[k]->setHandlePath(model_->handlePath(k));
}

void LessonViews::present(std::shared_ptr<const teaching::Presentation> presentation,
                          const std::function<void()>& then) {
  presentation_ = std::move(presentation);
  showPanels();
  for (std::size_t k = 0; k < presentation_->diagrams.size(); ++k) {
    diagrams_[k]->setDiagram(presentation_->diagrams[k]);
    diagrams_[k]->setHandlePosition(model_->positionNear(presentation_->x));
  }
  if (step_->drawsDiagrams()) return then();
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
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    const teaching::PanelSpec& spec = step_->panels[k];
    const teaching::Presentation::PanelData& held = presentation_->panels[k];
    auto* chart = dynamic_cast<ChartWidget*>(panels_[k]);
    if (auto* map = dynamic_cast<HeatMap*>(panels_[k])) {
      map->setMatrix(held.matrix, presentation_->states.front().updated_block);
    } else if (chart == nullptr) {
      static_cast<DiagramView*>(panels_[k])->setDiagram(held.diagram);
    } else if (const auto* plot = std::get_if<teaching::PlotPanel>(&spec)) {
      chart->setChart(sweepChart(*step_, *plot, sweep_, *presentation_, colours));
    } else {
      chart->setChart(withRoomOf(
          chart->chart(), panelChart(std::get<teaching::ChartKind>(spec), held, *presentation_, colours)));
    }
  }
}

}  // namespace rotascope::ui
