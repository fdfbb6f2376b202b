#pragma once

#include <QTimer>
#include <QWidget>
#include <memory>

#include "rotascope/teaching/step_model.h"

class QLabel;
class QPushButton;
class QSlider;

namespace rotascope::ui {

/// A step's slider, button or player.
class LessonControl : public QWidget {
  Q_OBJECT

 public:
  LessonControl();

  /// Shows the control, disabled until it has a model.
  void setControl(const teaching::Control& control);
  /// Goes to the step's start, without a signal.
  void setModel(std::shared_ptr<const teaching::StepModel> model);

  /// The step's x. Needs a model.
  double value() const;
  /// To the nearest position.
  void setValue(double x);
  bool playing() const { return player_.isActive(); }

 signals:
  void changed();

 private:
  void press();
  void refresh();

  teaching::Control control_;
  std::shared_ptr<const teaching::StepModel> model_;
  QLabel* label_;
  QLabel* reading_;
  /// Holds the position for the other kinds too. A player shows it, so that one can go back and forth.
  QSlider* slider_;
  QPushButton* button_;
  QPushButton* again_;
  QTimer player_;
};

}  // namespace rotascope::ui
