#include "ui/features/lessons/lessons.h"

#include <QAction>
#include <QDir>
#include <QDockWidget>
#include <QFileDialog>
#include <QMainWindow>
#include <QMenuBar>
#include <QStatusBar>
#include <QToolBar>
#include <algorithm>

#include "ui/features/lessons/lesson_page.h"
#include "ui/shell/centre.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using SharedLesson = std::shared_ptr<const teaching::Lesson>;

/// Lends the window to a lesson, and gives it back as it was. The user's document only waits meanwhile.
class LessonController : public QObject {
 public:
  explicit LessonController(Shell& shell)
      : QObject(&shell.window()),
        shell_(shell),
        read_job_(shell.models().jobs,
                  [this](const QString& message) { shell_.models().notices.error(last_error_ = message); }) {
    addBuiltInLessons();
    shell.addAction(MenuSection::LearnFiles, "open_lesson", "&Open a Lesson File…", [this] {
      const QString path = QFileDialog::getOpenFileName(&shell_.window(), "Open a Lesson", {},
                                                        "Lessons (*.lesson);;All files (*)");
      if (!path.isEmpty()) openFile(path);
    });
    reload_ = shell.addAction(MenuSection::LearnFiles, "reload_lesson", "Re&load the Lesson File",
                              [this] { openFile(path_); });
    reload_->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_L);
    reload_->setEnabled(false);
    resume_ =
        shell.addAction(MenuSection::LearnFiles, "resume_lesson", "&Back to the Lesson", [this] { enter(); });
    resume_->setEnabled(false);
    present_ = shell.addAction(MenuSection::LearnFiles, "present_lesson", "&Present the Lesson",
                               [this] { setPresenting(!state_before_presenting_); });
    present_->setShortcut(Qt::SHIFT | Qt::Key_F11);
    present_->setEnabled(false);
    // So that the menus' keys work while their bar is hidden.
    shell.window().addActions(shell.window().menuBar()->actions());
    shell.window().installEventFilter(this);
    shell.addFileType(".lesson", [this](const QString& path) { openFile(path); });
    // Whatever opens should be seen, and a closing window should remember the user's own layout.
    shell.models().document.addGuard([this] {
      leave();
      return true;
    });
  }

 protected:
  /// The desktop can end full screen too.
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::WindowStateChange && !shell_.window().isFullScreen()) setPresenting(false);
    return false;
  }

 private:
  void addBuiltInLessons() {
    QFileInfoList files = QDir(":/lessons").entryInfoList({"*.lesson"});
    std::ranges::stable_sort(
        files, {}, [](const QFileInfo& file) { return file.fileName().section('-', 0, 0).toInt(); });
    for (const QFileInfo& info : files) {
      QFile file(info.filePath());
      file.open(QIODevice::ReadOnly);
      const auto lesson = std::make_shared<const teaching::Lesson>(
          teaching::parseLesson(file.readAll().toStdString(), toPath(info.fileName())));
      built_in_.push_back(lesson);
      const QString text = QString(built_in_.size() < 10 ? "&%1  " : "%1  ").arg(built_in_.size()) +
                           toQString(lesson->title).replace('&', "&&");
      shell_
          .addAction(MenuSection::LearnLessons, "lesson_" + info.baseName(), text,
                     [this, lesson] { start(lesson, 0); })
          ->setStatusTip(toQString(lesson->summary));
    }
  }

  void openFile(const QString& path) {
    path_ = QFileInfo(path).absoluteFilePath();
    reload_->setEnabled(true);
    const auto read = [path = path_](const JobContext& context) {
      return std::make_shared<const teaching::Lesson>(teaching::readLesson(toPath(path), context.stop()));
    };
    read_job_.start("Reading the lesson…", read, [this](const SharedLesson& lesson) {
      shell_.models().notices.withdraw(&Notice::text, last_error_);
      // A teacher who is editing the file wants to see the same step again.
      start(lesson, page_ != nullptr && page_->lesson()->file == lesson->file ? page_->stepIndex() : 0);
    });
  }

  void start(const SharedLesson& lesson, std::size_t step) {
    read_job_.cancel();
    if (page_ == nullptr) makePage();
    const auto place = std::ranges::find(built_in_, lesson);
    number_ = place == built_in_.end() ? 0 : place - built_in_.begin() + 1;
    const bool has_next = number_ > 0 && number_ < built_in_.size();
    page_->setLesson(lesson, step, {number_, has_next ? toQString(built_in_[number_]->title) : QString()});
    enter();
  }

  void makePage() {
    page_ = new LessonPage(shell_.models().jobs);
    connect(page_, &LessonPage::leaveRequested, this, [this] { leave(); });
    connect(page_, &LessonPage::fullScreenRequested, present_, &QAction::trigger);
    connect(page_, &LessonPage::nextLessonRequested, this, [this] { start(built_in_[number_], 0); });
    connect(page_, &LessonPage::exploreRequested, this, [this] {
      DocumentModels& models = shell_.models();
      const auto load = [shown = page_->presentation()](const JobContext&) {
        return contentsOf(shown->states.front());
      };
      models.document.open(
          "Opening the scene…", load,
          [&models, options = viewOptionsOf(page_->step().view_spec)] { models.view.setOptions(options); });
    });
    // A panel that is called up speaks of the user's scene, so that comes back with it.
    for (QDockWidget* dock : shell_.window().findChildren<QDockWidget*>()) {
      const auto follow_dock = [this, dock] {
        if (!layout_ || dock->isHidden()) return;
        leave();
        dock->show();
        dock->raise();
      };
      connect(dock, &QDockWidget::visibilityChanged, this, follow_dock, Qt::QueuedConnection);
    }
  }

  void enter() {
    if (!layout_) {
      QMainWindow& window = shell_.window();
      layout_ = window.saveState();
      for (QDockWidget* dock : window.findChildren<QDockWidget*>()) dock->hide();
      shell_.toolBar().hide();
    }
    shell_.centre().setReplacement(page_);
    resume_->setEnabled(false);
    present_->setEnabled(true);
  }

  void setPresenting(bool presenting) {
    if (presenting == state_before_presenting_.has_value()) return;
    QMainWindow& window = shell_.window();
    const Qt::WindowStates state =
        state_before_presenting_.value_or(window.windowState() | Qt::WindowFullScreen);
    state_before_presenting_ = presenting ? std::optional(window.windowState()) : std::nullopt;
    page_->setLargeType(presenting);
    window.menuBar()->setVisible(!presenting);
    window.statusBar()->setVisible(!presenting);
    if (presenting || window.isFullScreen()) window.setWindowState(state);
  }

  void leave() {
    if (!layout_) return;
    setPresenting(false);
    present_->setEnabled(false);
    const QByteArray layout = *layout_;
    layout_.reset();
    shell_.centre().setReplacement(nullptr);
    shell_.window().restoreState(layout);
    resume_->setEnabled(true);
  }

  Shell& shell_;
  std::vector<SharedLesson> built_in_;
  LessonPage* page_ = nullptr;
  /// Of the page's lesson among the built-in ones, from 1; else 0.
  std::size_t number_ = 0;
  /// The window's, while a lesson is on show.
  std::optional<QByteArray> layout_;
  /// Set while a lesson fills the screen.
  std::optional<Qt::WindowStates> state_before_presenting_;
  QAction* present_ = nullptr;
  QAction* reload_ = nullptr;
  QAction* resume_ = nullptr;
  /// The user's lesson file.
  QString path_;
  QString last_error_;
  Job read_job_;
};

}  // namespace

void addLessons(Shell& shell) {
  new LessonController(shell);
}

}  // namespace rotascope::ui
