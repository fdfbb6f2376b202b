#pragma once

#include <QWidget>
#include <memory>

#include "rotascope/teaching/step_model.h"
#include "ui/features/lessons/diagram_view.h"
#include "ui/features/lessons/lesson_scene.h"

class QBoxLayout;

namespace rotascope::ui {

/// A step's scenes, with its plots and matrices around them.
class LessonViews : public QWidget {
 public:
  explicit LessonViews(JobPool& jobs);

  /// Lays the step out, still empty. It must outlive the next call.
  void setStep(const teaching::Step& step);
  void setModel(std::shared_ptr<const teaching::StepModel> model);
  /// Calls `then` once every scene's document holds its state.
  void present(std::shared_ptr<const teaching::Presentation> presentation, const std::function<void()>& then);
  void setSweep(teaching::Sweep sweep);

  LessonScene& scene(std::size_t index) const { return *scenes_[index]; }
  /// In place of that, where the step draws diagrams.
  DiagramView& diagram(std::size_t index) const { return *diagrams_[index]; }
  /// A HeatMap, a ChartWidget or a DiagramView.
  QWidget& panel(std::size_t index) const { return *panels_[index]; }

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void arrange();
  void showPanels();

  QBoxLayout* rows_;
  QBoxLayout* upper_;
  QBoxLayout* lower_;
  std::vector<LessonScene*> scenes_;
  std::vector<DiagramView*> diagrams_;
  std::vector<QWidget*> panels_;
  const teaching::Step* step_ = nullptr;
  std::shared_ptr<const teaching::StepModel> model_;
  std::shared_ptr<const teaching::Presentation> presentation_;
  teaching::Sweep sweep_;
};

}  // namespace rotascope::ui
