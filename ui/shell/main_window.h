#pragma once

#include <QMainWindow>
#include <QSettings>

#include "ui/shell/centre.h"
#include "ui/shell/docks.h"
#include "ui/shell/menus.h"
#include "ui/shell/shell.h"

namespace rotascope::ui {

class FileOpener;

/// The application's window. It knows no feature: app/window/features.h lists them.
class MainWindow : public Shell {
 public:
  /// Calls `add_features` before it restores the layout. Settings and recovery data go into `folder`, or
  /// where that is empty, to the user's usual places.
  explicit MainWindow(const std::function<void(Shell&)>& add_features, const QString& folder = {});

  /// For a message that offers the choices.
  QStringList panelIds() const { return docks_.ids(); }

  DocumentModels& models() override { return models_; }
  QMainWindow& window() override { return *window_; }
  QToolBar& toolBar() override { return *tool_bar_; }
  Centre& centre() override { return *centre_; }
  SceneView& sceneView() override;
  QSettings& settings() override { return *settings_; }
  QString dataFolder() const override { return data_folder_; }
  void addAction(MenuSection section, QAction* action) override;
  QAction* addAction(MenuSection section, const QString& name, const QString& text,
                     std::function<void()> triggered) override;
  QDockWidget* addPanel(const Panel& panel) override { return docks_.add(panel); }
  bool showPanel(const QString& id, bool visible = true) override { return docks_.show(id, visible); }
  void offerPanel(const QString& id, bool visible) override;
  void openFile(const QString& path) override;
  void addFileType(const QString& suffix, std::function<void(const QString&)> open) override;
  void rememberFile(const QString& path) override;

 private:
  // In this order, so that the views go first and the threads last.
  JobPool jobs_;
  DocumentModels models_{jobs_};
  std::unique_ptr<QSettings> settings_;
  QString data_folder_;
  Docks docks_{*this};
  std::unique_ptr<QMainWindow> window_;
  Menus menus_;
  QToolBar* tool_bar_;
  Centre* centre_ = new Centre(models_);
  FileOpener* files_ = nullptr;
};

}  // namespace rotascope::ui
