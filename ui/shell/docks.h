#pragma once

#include <optional>
#include <vector>

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panels' docks, their buttons and menu entries, and the layout that is remembered.
class Docks : public QObject {
 public:
  explicit Docks(Shell& shell);

  QDockWidget* add(const Panel& panel);
  bool show(const QString& id, bool visible);
  void offer(const QString& id, bool visible);
  QStringList ids() const;

  /// Call once all panels are there.
  void restoreLayout();
  void saveLayout();

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  struct Entry {
    Panel panel;
    QDockWidget* dock = nullptr;
    /// Whether the user last opened or closed it.
    std::optional<bool> wanted;
  };

  void place(const Entry& entry);
  void closeButtonPanelsBeside(QDockWidget* dock);
  void resetLayout();

  Shell& shell_;
  std::vector<Entry> entries_;
};

}  // namespace rotascope::ui
