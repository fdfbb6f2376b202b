#include "ui/shell/main_window.h"

#include <QCloseEvent>
#include <QStackedWidget>
#include <QStandardPaths>
#include <QToolBar>
#include <QVBoxLayout>

#include "ui/panels/scene_panel.h"
#include "ui/shell/file_opener.h"
#include "ui/view/scene_view.h"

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

MainWindow::MainWindow(const QString& folder)
    : settings_(folder.isEmpty()
                    ? std::make_unique<QSettings>("rotascope", "rotascope")
                    : std::make_unique<QSettings>(folder + "/rotascope.conf", QSettings::IniFormat)),
      data_folder_(folder.isEmpty()
                       ? QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/rotascope"
                       : folder),
      window_(std::make_unique<ClosingWindow>([this] {
        if (!workspace_.document.mayDiscard()) return false;
        docks_.saveLayout();
        workspace_.document.stop();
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
  QObject::connect(&jobs_, &JobPool::failed, &workspace_.notices, &Notices::error);

  makeCentre();
  files_ = new FileOpener(*this);
  addFeatures();
  MainWindow::addAction(MenuSection::FileQuit, "quit", "&Quit", [this] {
    window_->close();
  })->setShortcut(Qt::CTRL | Qt::Key_Q);
  docks_.restoreLayout();
  scene_panel_->view().setFocus();
}

void MainWindow::makeCentre() {
  scene_panel_ = new ScenePanel(workspace_);
  centre_ = new QStackedWidget;
  centre_->addWidget(scene_panel_);
  auto* middle = new QWidget;
  auto* column = new QVBoxLayout(middle);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(new NoticeList(workspace_.notices, middle));
  column->addWidget(centre_, 1);
  window_->setCentralWidget(middle);
}

void MainWindow::openFile(const QString& path, const SolveSettings& settings) {
  files_->open(path, settings);
}

SceneView& MainWindow::sceneView() {
  return scene_panel_->view();
}

void MainWindow::addAction(MenuSection section, QAction* action) {
  menus_.add(section, action);
  if (section == MenuSection::EditWhatIf) scene_panel_->view().addAction(action);
}

QAction* MainWindow::addAction(MenuSection section, const QString& name, const QString& text,
                               std::function<void()> triggered) {
  auto* action = new QAction(text, window_.get());
  action->setObjectName(name);
  QObject::connect(action, &QAction::triggered, action, std::move(triggered));
  MainWindow::addAction(section, action);
  return action;
}

void MainWindow::setCentre(QWidget* widget) {
  if (QWidget* shown = centre_->currentWidget(); shown != scene_panel_) centre_->removeWidget(shown);
  if (widget != nullptr) centre_->setCurrentIndex(centre_->addWidget(widget));
}

void MainWindow::addFileType(const QString& title, const QString& suffix,
                             std::function<void(const QString&)> open) {
  files_->addType(title, suffix, std::move(open));
}

void MainWindow::rememberFile(const QString& path) {
  files_->remember(path);
}

}  // namespace rotascope::ui
