#pragma once

#include <QMainWindow>
#include <QSettings>

#include "ui/shell/docks.h"
#include "ui/shell/menus.h"
#include "ui/shell/shell.h"

class QStackedWidget;

namespace rotascope::ui {

class FileOpener;
class ScenePanel;

/// The application's window. It only assembles its parts: see features.cpp.
class MainWindow : public Shell {
 public:
  /// Settings and recovery data go into `folder`, or where that is empty, to the user's usual places.
  explicit MainWindow(const QString& folder = {});

  /// Opens a graph file under the given settings, or a file of another type under its own.
  void openFile(const QString& path, const SolveSettings& settings);

  Workspace& workspace() override { return workspace_; }
  QMainWindow& window() override { return *window_; }
  QToolBar& toolBar() override { return *tool_bar_; }
  SceneView& sceneView() override;
  QSettings& settings() override { return *settings_; }
  QString dataFolder() const override { return data_folder_; }
  void addAction(MenuSection section, QAction* action) override;
  QAction* addAction(MenuSection section, const QString& name, const QString& text,
                     std::function<void()> triggered) override;
  QDockWidget* addPanel(const Panel& panel) override { return docks_.add(panel); }
  bool showPanel(const QString& id, bool visible = true) override { return docks_.show(id, visible); }
  void setCentre(QWidget* widget) override;
  void openFile(const QString& path) override { openFile(path, {}); }
  void addFileType(const QString& title, const QString& suffix,
                   std::function<void(const QString&)> open) override;
  void rememberFile(const QString& path) override;

 private:
  void makeCentre();
  void addFeatures();

  // In this order, so that the views go first and the threads last.
  JobPool jobs_;
  Workspace workspace_{jobs_};
  std::unique_ptr<QSettings> settings_;
  QString data_folder_;
  Docks docks_{*this};
  std::unique_ptr<QMainWindow> window_;
  Menus menus_;
  QToolBar* tool_bar_;
  QStackedWidget* centre_ = nullptr;
  ScenePanel* scene_panel_ = nullptr;
  FileOpener* files_ = nullptr;
};

}  // namespace rotascope::ui
