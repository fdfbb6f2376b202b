#pragma once

#include <map>

#include "ui/shell/shell.h"

class QActionGroup;
class QMenu;
class QMenuBar;

namespace rotascope::ui {

/// The menu bar, with a place for each MenuSection.
class Menus {
 public:
  explicit Menus(QMenuBar& bar);

  void add(MenuSection section, QAction* action);
  /// Out of sight, the actions that would work on the scene are disabled, whatever their own state.
  void setSceneInSight(bool in_sight);

 private:
  struct Place {
    QMenu* menu = nullptr;
    /// The separator that ends the section. A menu does not draw those that separate nothing.
    QAction* end = nullptr;
  };

  std::map<MenuSection, Place> places_;
  QActionGroup* scene_actions_;
};

}  // namespace rotascope::ui
