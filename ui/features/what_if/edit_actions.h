#pragma once

#include <vector>

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Adds an action for each kind of edit to the menus, and returns them.
std::vector<QAction*> addEditActions(Shell& shell);

}  // namespace rotascope::ui
