#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The Learn menu's lessons: every file in resources/lessons, in the order of their names, and the user's
/// own.
void addLessons(Shell& shell);

}  // namespace rotascope::ui
