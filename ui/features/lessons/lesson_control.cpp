#include "ui/features/lessons/lesson_control.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QSlider>
#include <algorithm>

#include "ui/style/text.h"

namespace rotascope::ui {

using ControlKind = teaching::Control::Kind;

LessonControl::LessonControl()
    : label_(new QLabel),
      reading_(new QLabel),
      slider_(new QSlider(Qt::Horizontal)),
      button_(new QPushButton),
      again_(new QPushButton("Start Again")) {
  slider_->setObjectName("lesson_slider");
  button_->setObjectName("lesson_button");
  again_->setObjectName("lesson_again");
  for (QLabel* label : {label_, reading_}) label->setTextFormat(Qt::PlainText);
  label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* row = new QHBoxLayout;
  row->addWidget(button_);
  row->addWidget(again_);
  row->addWidget(label_, 1);
  row->addWidget(reading_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(4);
  column->addLayout(row);
  column->addWidget(slider_);

  connect(slider_, &QSlider::valueChanged, this, [this](int position) {
    if (position == slider_->maximum()) player_.stop();
    // Most happens in the first iterations, so those go slowly.
    player_.setInterval(std::max(1500 / (position + 2), 50));
    refresh();
    emit changed();
  });
  connect(slider_, &QSlider::actionTriggered, this, [this] {
    player_.stop();
    refresh();
  });
  connect(button_, &QPushButton::clicked, this, &LessonControl::press);
  connect(again_, &QPushButton::clicked, this, [this] {
    setValue(control_.start);
    button_->setFocus();
  });
  player_.callOnTimeout(this, [this] { slider_->setValue(slider_->value() + 1 + slider_->maximum() / 100); });
}

void LessonControl::setControl(const teaching::Control& control) {
  control_ = control;
  model_ = nullptr;
  player_.stop();
  const bool slides = control.kind == ControlKind::Slider;
  label_->setText(slides ? toQString(control.label) : QString());
  slider_->setAccessibleName(toQString(control.axis.empty() ? control.label : control.axis));
  slider_->setVisible(control.kind != ControlKind::Button);
  button_->setVisible(!slides);
  again_->setVisible(control.kind == ControlKind::Button);
  refresh();
}

void LessonControl::setModel(std::shared_ptr<const teaching::StepModel> model) {
  model_ = std::move(model);
  const QSignalBlocker quiet(slider_);
  slider_->setRange(0, model_->lastPosition());
  slider_->setPageStep(std::max(1, model_->lastPosition() / 10));
  slider_->setValue(model_->positionNear(control_.start));
  refresh();
  (control_.kind == ControlKind::Slider ? static_cast<QWidget*>(slider_) : button_)->setFocus();
}

double LessonControl::value() const {
  return model_->valueAt(slider_->value());
}

void LessonControl::setValue(double x) {
  if (model_) slider_->setValue(model_->positionNear(x));
}

void LessonControl::press() {
  if (player_.isActive()) {
    player_.stop();
  } else {
    if (control_.kind == ControlKind::Player) player_.start();
    slider_->setValue(slider_->value() == slider_->maximum() ? 0 : slider_->value() + 1);
  }
  refresh();
}

void LessonControl::refresh() {
  setEnabled(model_ != nullptr);
  button_->setText(player_.isActive() ? "Pause" : toQString(control_.label).replace('&', "&&"));
  const bool spent = model_ && control_.kind == ControlKind::Button && slider_->value() == slider_->maximum();
  again_->setEnabled(model_ && value() != control_.start);
  button_->setEnabled(!spent);
  QString reading = model_ ? formatNumber(value(), 9) + toQString(control_.unit) : QString();
  if (control_.kind != ControlKind::Slider) {
    reading = model_ && !control_.axis.empty() ? toQString(control_.axis) + ": " + reading : QString();
  }
  reading_->setText(reading);
}

}  // namespace rotascope::ui
