#pragma once

#include <QString>
#include <functional>

#include "ui/document/document_models.h"

class QAction;
class QDockWidget;
class QMainWindow;
class QSettings;
class QToolBar;
class QWidget;

namespace rotascope::ui {

class Centre;
class SceneView;

/// The places in the menus where a feature can put actions, in the order in which they appear.
enum class MenuSection {
  FileOpen,
  FileSave,
  FileImport,
  FileExport,
  /// For whatever is on show, a lesson too.
  FileFigures,
  FileQuit,
  EditUndo,
  EditSelect,
  /// Also in the 3D view's context menu.
  EditWhatIf,
  Examples,
  ExamplesMore,
  SolveRun,
  SolveTimeline,
  SolveMore,
  ViewCamera,
  ViewShow,
  ViewPanels,
  ViewLook,
  LearnLessons,
  LearnFiles,
  LearnExperiments,
  Help,
};

struct Panel {
  /// Names it in the remembered layout and in Shell::showPanel().
  QString id;
  QString title;
  QWidget* widget = nullptr;
  /// Panels of one area share it as tabs.
  Qt::DockWidgetArea area = Qt::LeftDockWidgetArea;
  /// In the default layout.
  bool visible = false;
  /// Set to give the panel a button on the toolbar, with this tooltip.
  QString button_tip;
  /// Set to keep the panel above its area's tabs, and not among them.
  bool above_tabs = false;
};

/// What the main window offers to a feature. A feature is a function `void addNAME(Shell&)`, listed in
/// app/window/features.h. Objects that it parents to window() are destroyed before the models.
class Shell {
 public:
  virtual ~Shell() = default;

  virtual DocumentModels& models() = 0;
  virtual QMainWindow& window() = 0;
  virtual QToolBar& toolBar() = 0;
  virtual Centre& centre() = 0;
  virtual SceneView& sceneView() = 0;
  /// Use these, and no QSettings of your own: tests pass temporary ones.
  virtual QSettings& settings() = 0;
  /// A folder for files that outlive the process, such as recovery data. It may not exist yet.
  virtual QString dataFolder() const = 0;

  /// A menu shows only once it has an action. For a submenu, pass its menuAction().
  virtual void addAction(MenuSection section, QAction* action) = 0;
  /// Makes an action with an object name, by which tests find it, and adds it.
  virtual QAction* addAction(MenuSection section, const QString& name, const QString& text,
                             std::function<void()> triggered) = 0;

  /// Also gives the panel an entry in the View menu.
  virtual QDockWidget* addPanel(const Panel& panel) = 0;
  /// Shows and raises the panel, or hides it. False if there is none of that id.
  virtual bool showPanel(const QString& id, bool visible = true) = 0;
  /// The same, unless the user has asked for the opposite or a lesson has the window.
  virtual void offerPanel(const QString& id, bool visible) = 0;

  /// Opens a file as the menu, a drop, the recent list and the command line do.
  virtual void openFile(const QString& path) = 0;
  /// Sends files whose names end in `suffix`, such as ".rotascope", to `open`, and lists them in the dialog.
  virtual void addFileType(const QString& suffix, std::function<void(const QString&)> open) = 0;
  /// Puts a file on top of the recent list. Done already for the origin of each scene that opens.
  virtual void rememberFile(const QString& path) = 0;
};

}  // namespace rotascope::ui
