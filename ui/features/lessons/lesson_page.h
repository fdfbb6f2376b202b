#pragma once

#include <QTimer>
#include <QWidget>
#include <memory>

#include "ui/features/lessons/lesson_control.h"
#include "ui/features/lessons/lesson_views.h"
#include "ui/features/lessons/prose_view.h"

class QComboBox;
class QScrollArea;
class QShortcut;

namespace rotascope::ui {

/// A lesson, one step at a time: the text and the control on the left, the views on the right.
class LessonPage : public QWidget {
  Q_OBJECT

 public:
  /// A built-in lesson's place among the others.
  struct SequencePosition {
    /// From 1; 0 for the user's own lesson.
    std::size_t number = 0;
    /// Of the lesson to offer after the last step; empty for none.
    QString next_title;
  };

  explicit LessonPage(JobPool& jobs);

  void setLesson(std::shared_ptr<const teaching::Lesson> lesson, std::size_t step,
                 const SequencePosition& position);
  const std::shared_ptr<const teaching::Lesson>& lesson() const { return lesson_; }
  std::size_t stepIndex() const { return step_index_; }
  const teaching::Step& step() const { return lesson_->steps[step_index_]; }

  /// What is on show; null until the step's first is ready.
  const std::shared_ptr<const teaching::Presentation>& presentation() const { return presentation_; }
  /// Whether the text, the scenes and the plots have caught up with the control.
  bool settled() const;
  /// Large type, which follows the page's size, for a lecture hall.
  void setLargeType(bool large);
  LessonViews& views() const { return *views_; }
  LessonControl& control() const { return *control_; }

 signals:
  void leaveRequested();
  void nextLessonRequested();
  /// To take the first scene into the user's document.
  void exploreRequested();
  /// To begin or to end presenting.
  void fullScreenRequested();

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;

 private:
  QWidget* makeColumn();
  QLayout* makeNavigation();
  void showStep(std::size_t index);
  void begin(std::shared_ptr<const teaching::StepModel> model);
  void catchUp();
  void showText();
  void setType();
  void setTextScale(double scale);
  void fitText();
  void goOn();
  void fail(const QString& message);

  std::shared_ptr<const teaching::Lesson> lesson_;
  std::size_t step_index_ = 0;
  QString next_title_;
  std::shared_ptr<const teaching::StepModel> model_;
  std::shared_ptr<const teaching::Presentation> presentation_;
  /// From a request for a presentation until the scenes hold it.
  bool presenting_ = false;
  /// Whether the control has moved since that request.
  bool outdated_ = false;
  /// Leaves the views time to draw between two presentations.
  QTimer pause_;
  double turn_began_at_ = 0;
  bool large_type_ = false;
  /// Of the words in the column, against the application's font.
  double text_scale_ = 1;

  QWidget* column_ = nullptr;
  QLabel* lesson_title_;
  QLabel* step_title_;
  QScrollArea* scroll_;
  ProseView* text_;
  ProseView* task_;
  LessonControl* control_;
  QLabel* figures_;
  ProseView* remark_;
  Card* error_;
  QPushButton* back_;
  QComboBox* steps_;
  QPushButton* next_;
  QPushButton* explore_;
  QPushButton* full_screen_;
  LessonViews* views_;
  /// A presenter's remote control sends Page Down and Page Up.
  std::vector<QShortcut*> lecture_keys_;
  Job present_job_;
  Job sweep_job_;
};

}  // namespace rotascope::ui
