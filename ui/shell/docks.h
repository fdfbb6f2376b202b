#pragma once

#include <vector>

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panels' docks, their buttons and menu entries, and the layout that is remembered.
class Docks {
 public:
  explicit Docks(Shell& shell);

  QDockWidget* add(const Panel& panel);
  bool show(const QString& id, bool visible);
  QStringList ids() const;

  /// Call once all panels are there.
  void restoreLayout();
  void saveLayout();

 private:
  struct Entry {
    Panel panel;
    QDockWidget* dock = nullptr;
  };

  void place(const Entry& entry);
  void closeButtonPanelsBeside(QDockWidget* dock);
  void resetLayout();

  Shell& shell_;
  std::vector<Entry> entries_;
};

}  // namespace rotascope::ui
