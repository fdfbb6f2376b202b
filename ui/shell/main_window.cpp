#include "ui/shell/main_window.h"

#include <QCloseEvent>
#include <QLayout>
#include <QStandardPaths>
#include <QToolBar>

#include "ui/scene_view/scene_view.h"
#include "ui/shell/file_opener.h"

namespace rotascope::ui {
namespace {

class ClosingWindow : public QMainWindow {
 public:
  explicit ClosingWindow(std::function<bool()> may_close) : may_close_(std::move(may_close)) {}

  /// The stock menu could hide the toolbar, with no way to get it back.
  QMenu* createPopupMenu() override { return nullptr; }

 protected:
  void closeEvent(QCloseEvent* event) override { event->setAccepted(may_close_()); }

 private:
  std::function<bool()> may_close_;
};

}  // namespace

MainWindow::MainWindow(const std::function<void(Shell&)>& add_features, const QString& folder)
    : settings_(folder.isEmpty()
                    ? std::make_unique<QSettings>("rotascope", "rotascope")
                    : std::make_unique<QSettings>(folder + "/rotascope.conf", QSettings::IniFormat)),
      data_folder_(folder.isEmpty()
                       ? QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/rotascope"
                       : folder),
      window_(std::make_unique<ClosingWindow>([this] {
        if (!models_.document.mayDiscard()) return false;
        docks_.saveLayout();
        models_.document.stop();
        return true;
      })),
      menus_(*window_->menuBar()),
      tool_bar_(window_->addToolBar("Tools")) {
  window_->setWindowIcon(QIcon(":/rotascope.png"));
  window_->setDockOptions(QMainWindow::AllowTabbedDocks | QMainWindow::AllowNestedDocks);
  window_->setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
  window_->setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
  tool_bar_->setObjectName("tools");
  tool_bar_->setMovable(false);
  tool_bar_->setIconSize({16, 16});
  tool_bar_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  tool_bar_->layout()->setSpacing(4);
  QObject::connect(&jobs_, &JobPool::failed, &models_.notices, &Notices::error);

  window_->setCentralWidget(centre_);
  QObject::connect(centre_, &Centre::replacementChanged, centre_,
                   [this] { menus_.setSceneInSight(centre_->replacement() == nullptr); });
  files_ = new FileOpener(*this);
  add_features(*this);
  MainWindow::addAction(MenuSection::FileQuit, "quit", "&Quit", [this] {
    window_->close();
  })->setShortcut(Qt::CTRL | Qt::Key_Q);
  docks_.restoreLayout();
  centre_->sceneView().setFocus();
}

void MainWindow::openFile(const QString& path) {
  files_->open(path);
}

SceneView& MainWindow::sceneView() {
  return centre_->sceneView();
}

void MainWindow::addAction(MenuSection section, QAction* action) {
  menus_.add(section, action);
  if (section == MenuSection::EditWhatIf) centre_->sceneView().addAction(action);
}

QAction* MainWindow::addAction(MenuSection section, const QString& name, const QString& text,
                               std::function<void()> triggered) {
  auto* action = new QAction(text, window_.get());
  action->setObjectName(name);
  QObject::connect(action, &QAction::triggered, action, std::move(triggered));
  MainWindow::addAction(section, action);
  return action;
}

void MainWindow::offerPanel(const QString& id, bool visible) {
  if (centre_->replacement() == nullptr) docks_.offer(id, visible);
}

void MainWindow::addFileType(const QString& suffix, std::function<void(const QString&)> open) {
  files_->addType(suffix, std::move(open));
}

void MainWindow::rememberFile(const QString& path) {
  files_->remember(path);
}

}  // namespace rotascope::ui
