#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The status bar and the window's title.
void addStatus(Shell& shell);

}  // namespace rotascope::ui
