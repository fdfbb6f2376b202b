#include "ui/features/lessons/lesson_page.h"

#include <QApplication>
#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QShortcut>

#include "ui/features/lessons/lesson_charts.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

QPushButton* makeLessonButton(const QString& name, const QString& text, const QString& tip) {
  auto* button = new QPushButton(text);
  button->setObjectName(name);
  button->setToolTip(tip);
  return button;
}

void enlarge(QWidget& widget, double factor, bool bold) {
  QFont font = QApplication::font();
  font.setPointSizeF(factor * QFontInfo(font).pointSizeF());
  font.setBold(bold);
  widget.setFont(font);
}

}  // namespace

LessonPage::LessonPage(JobPool& jobs)
    : lesson_title_(makeRemark()),
      step_title_(new QLabel),
      scroll_(new QScrollArea),
      text_(new ProseView("lesson_text")),
      task_(new ProseView("lesson_task")),
      control_(new LessonControl),
      figures_(new QLabel),
      remark_(new ProseView("lesson_remark", Tone::Neutral)),
      error_(new Card),
      back_(makeLessonButton("lesson_back", "Back", "The step before (Alt+Left)")),
      steps_(makeCombo("lesson_steps")),
      next_(makeLessonButton("lesson_next", "Next", {})),
      explore_(makeLessonButton("lesson_explore", "Explore This Scene",
                                "Leave the lesson, and open its first scene with all tools")),
      full_screen_(
          makeLessonButton("lesson_full_screen", "Present", "Full screen, with large type (Shift+F11)")),
      views_(new LessonViews(jobs)),
      present_job_(jobs, [this](const QString& message) { fail(message); }),
      sweep_job_(jobs, [this](const QString& message) {
        error_->setMessage(Tone::Bad, message);
        error_->show();
      }) {
  setObjectName("lesson_page");
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins({});
  row->setSpacing(0);
  column_ = makeColumn();
  row->addWidget(column_);
  row->addWidget(views_);
  const auto add_lecture_key = [this](Qt::Key key, const std::function<void()>& act) {
    connect(lecture_keys_.emplace_back(new QShortcut(key, this)), &QShortcut::activated, this, act);
  };
  // A remote control must not end the lecture by one press too many.
  add_lecture_key(Qt::Key_PageDown, [this] {
    if (step_index_ + 1 < lesson_->steps.size() || !next_title_.isEmpty()) goOn();
  });
  add_lecture_key(Qt::Key_PageUp, [this] { back_->click(); });
  add_lecture_key(Qt::Key_Escape, [this] { emit fullScreenRequested(); });
  setLargeType(false);

  pause_.setSingleShot(true);
  pause_.setInterval(25);
  pause_.callOnTimeout(this, &LessonPage::catchUp);
  connect(control_, &LessonControl::changed, this, [this] {
    outdated_ = true;
    catchUp();
  });
  LessonScene* first = &views_->scene(0);
  connect(first, &LessonScene::turnBegan, this, [this] { turn_began_at_ = model_ ? control_->value() : 0; });
  connect(first, &LessonScene::turned, this,
          [this](double angle_deg) { control_->setValue(turn_began_at_ + angle_deg); });
  for (std::size_t k = 0; k < teaching::Step::kMostScenes; ++k) {
    connect(&views_->diagram(k), &DiagramView::handleDragged, this,
            [this](int position) { control_->setValue(model_->valueAt(position)); });
  }
}

QWidget* LessonPage::makeColumn() {
  lesson_title_->setTextFormat(Qt::PlainText);
  step_title_->setObjectName("lesson_step_title");
  step_title_->setTextFormat(Qt::PlainText);
  figures_->setObjectName("lesson_figures");
  error_->setObjectName("lesson_error");
  for (QLabel* label : {lesson_title_, step_title_}) {
    label->setWordWrap(true);
    label->setMinimumWidth(1);
  }

  auto* sheet = new QWidget;
  auto* words = new QVBoxLayout(sheet);
  words->setContentsMargins(16, 10, 14, 4);
  words->setSpacing(9);
  for (QWidget* widget : std::initializer_list<QWidget*>{lesson_title_, step_title_, text_, makeRule(), task_,
                                                         control_, figures_, remark_, error_}) {
    words->addWidget(widget);
  }
  words->addStretch(1);
  scroll_->setObjectName("lesson_scroll");
  scroll_->setWidget(sheet);
  scroll_->setWidgetResizable(true);
  scroll_->setFrameShape(QFrame::NoFrame);
  scroll_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);

  auto* column = new QWidget;
  auto* parts = new QVBoxLayout(column);
  parts->setContentsMargins({});
  parts->setSpacing(0);
  parts->addWidget(scroll_, 1);
  parts->addLayout(makeNavigation());
  return column;
}

QLayout* LessonPage::makeNavigation() {
  QPushButton* leave =
      makeLessonButton("lesson_leave", "Leave the Lesson", "Back to your own scene, as you left it");
  back_->setShortcut(Qt::ALT | Qt::Key_Left);
  steps_->setAccessibleName("Step");
  steps_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(leave, &QPushButton::clicked, this, &LessonPage::leaveRequested);
  connect(explore_, &QPushButton::clicked, this, &LessonPage::exploreRequested);
  connect(back_, &QPushButton::clicked, this, [this] { showStep(step_index_ - 1); });
  connect(steps_, &QComboBox::activated, this, &LessonPage::showStep);
  connect(next_, &QPushButton::clicked, this, &LessonPage::goOn);
  connect(full_screen_, &QPushButton::clicked, this, &LessonPage::fullScreenRequested);
  auto* walk = new QHBoxLayout;
  walk->addWidget(back_);
  walk->addWidget(steps_, 1);
  walk->addWidget(next_);
  auto* exits = new QHBoxLayout;
  for (QPushButton* button : {leave, explore_, full_screen_}) {
    button->setFlat(true);
    exits->addWidget(button);
  }
  auto* rows = new QVBoxLayout;
  rows->setContentsMargins(16, 4, 14, 2);
  rows->setSpacing(3);
  rows->addLayout(walk);
  rows->addLayout(exits);
  return rows;
}

void LessonPage::goOn() {
  if (step_index_ + 1 < lesson_->steps.size()) return showStep(step_index_ + 1);
  emit next_title_.isEmpty() ? leaveRequested() : nextLessonRequested();
}

void LessonPage::setLargeType(bool large) {
  large_type_ = large;
  full_screen_->setText(large ? "Stop Presenting" : "Present");
  for (QShortcut* key : lecture_keys_) key->setEnabled(large);
  setType();
}

void LessonPage::resizeEvent(QResizeEvent* /*event*/) {
  if (large_type_) setType();
}

void LessonPage::changeEvent(QEvent* event) {
  if (event->type() == QEvent::FontChange) setType();
  QWidget::changeEvent(event);
}

void LessonPage::setType() {
  // Large type fills a page of this size, and grows with it. Heights are in lines of the application's font.
  constexpr QSizeF kPageLines(91, 51);
  constexpr double kLargeText = 1.3;
  constexpr double kLargeViews = 1.1;
  const double line = fontMetrics().height();
  const double growth = std::min(width() / kPageLines.width(), height() / kPageLines.height()) / line;
  auto* row = static_cast<QBoxLayout*>(layout());
  row->setStretch(0, large_type_ ? 39 : 35);
  row->setStretch(1, large_type_ ? 61 : 65);
  column_->setMaximumWidth(large_type_ ? QWIDGETSIZE_MAX : qRound(38 * line));
  enlarge(*views_, large_type_ ? std::max(kLargeViews * growth, 1.0) : 1, false);
  setTextScale(large_type_ ? std::max(kLargeText * growth, 1.0) : 1);
  row->activate();
  fitText();
}

void LessonPage::setTextScale(double scale) {
  text_scale_ = scale;
  enlarge(*scroll_->widget(), scale, false);
  enlarge(*step_title_, 1.42 * scale, true);
  enlarge(*task_, 1.17 * scale, true);
  for (QWidget* widget : std::initializer_list<QWidget*>{text_, remark_, figures_})
    enlarge(*widget, 1.17 * scale, false);
}

/// Nobody can scroll from a seat in the hall, so large type shrinks until the step fits. It grows again only
/// with the next step, or it would flicker as the remarks change.
void LessonPage::fitText() {
  constexpr double kShrinking = 0.96;
  const auto overflows = [this] {
    QLayout* words = scroll_->widget()->layout();
    words->invalidate();
    return words->totalHeightForWidth(scroll_->width()) > scroll_->height();
  };
  while (text_scale_ > 1 && overflows()) setTextScale(std::max(kShrinking * text_scale_, 1.0));
}

void LessonPage::setLesson(std::shared_ptr<const teaching::Lesson> lesson, std::size_t step,
                           const SequencePosition& position) {
  // The views still point into the lesson before.
  const auto before = std::exchange(lesson_, std::move(lesson));
  next_title_ = position.next_title;
  steps_->clear();
  for (const teaching::Step& each : lesson_->steps) {
    steps_->addItem(QString("%1 of %2: ").arg(steps_->count() + 1).arg(lesson_->steps.size()) +
                    toQString(each.title));
  }
  const QString number = position.number > 0 ? QString("Lesson %1 · ").arg(position.number) : QString();
  setWindowTitle(number + toQString(lesson_->title));
  lesson_title_->setText(windowTitle());
  showStep(std::min(step, lesson_->steps.size() - 1));
}

bool LessonPage::settled() const {
  return !presenting_ && !outdated_ && !control_->playing() && !present_job_.running() &&
         !sweep_job_.running();
}

void LessonPage::showStep(std::size_t index) {
  step_index_ = index;
  model_ = nullptr;
  presentation_ = nullptr;
  presenting_ = outdated_ = false;
  sweep_job_.cancel();
  const bool last = index + 1 == lesson_->steps.size();
  steps_->setCurrentIndex(static_cast<int>(index));
  back_->setEnabled(index > 0);
  next_->setText(!last ? "Next" : next_title_.isEmpty() ? "Finish" : "Next Lesson");
  next_->setToolTip(last && !next_title_.isEmpty() ? toToolTip(next_title_) : "Go on (Alt+Right)");
  // A new text clears the shortcut.
  next_->setShortcut(Qt::ALT | Qt::Key_Right);
  step_title_->setText(toQString(step().title));
  error_->hide();
  scroll_->verticalScrollBar()->setValue(0);
  control_->setControl(step().control);
  views_->setStep(step());
  showText();
  if (large_type_) setType();
  const auto prepare = [lesson = lesson_, index](const JobContext& context) {
    return std::make_shared<const teaching::StepModel>(lesson, index, context.stop());
  };
  present_job_.start("Preparing the step…", prepare, [this](auto model) { begin(std::move(model)); });
}

void LessonPage::begin(std::shared_ptr<const teaching::StepModel> model) {
  model_ = std::move(model);
  control_->setModel(model_);
  views_->setModel(model_);
  outdated_ = true;
  catchUp();
  sweep_job_.start(
      "Plotting…", [model = model_](const JobContext& context) { return model->sweep(context.stop()); },
      [this](teaching::Sweep sweep) { views_->setSweep(std::move(sweep)); });
}

void LessonPage::catchUp() {
  if (!outdated_ || presenting_ || pause_.isActive()) return;
  outdated_ = false;
  presenting_ = true;
  const auto work = [model = model_, x = control_->value()](const JobContext& context) {
    return std::make_shared<const teaching::Presentation>(model->present(x, context.stop()));
  };
  present_job_.start("Solving the step…", work, [this](auto presentation) {
    presentation_ = std::move(presentation);
    if (views_->isHidden()) error_->hide();
    views_->show();
    showText();
    views_->present(presentation_, [this] {
      presenting_ = false;
      pause_.start();
    });
  });
}

void LessonPage::showText() {
  const teaching::Values values = presentation_ ? presentation_->values : teaching::Values();
  text_->setProse(step().text, values);
  task_->setProse({step().task}, values);
  teaching::Prose remark;
  for (std::size_t k = 0; presentation_ && k < step().remarks.size(); ++k) {
    if (presentation_->remark == k) remark = {step().remarks[k].text};
  }
  remark_->setProse(remark, values);
  QString rows;
  for (const teaching::Quantity& figure : step().figures) {
    const QString value = presentation_ ? formatQuantity(figure, values.at(figure)) : "…";
    rows += "<tr><td>" + titleOf(figure, step()).toHtmlEscaped() + "</td><td align=right><b>" + value +
            "</b></td></tr>";
  }
  figures_->setText("<table width=100%>" + rows + "</table>");
  figures_->setVisible(!rows.isEmpty());
  explore_->setEnabled(presentation_ && !presentation_->states.empty());
  fitText();
}

/// What the views hold belongs to another step or another x, so it goes.
void LessonPage::fail(const QString& message) {
  presentation_ = nullptr;
  presenting_ = false;
  pause_.start();
  views_->hide();
  showText();
  error_->setMessage(Tone::Bad, message);
  error_->show();
}

}  // namespace rotascope::ui
