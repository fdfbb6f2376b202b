#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The Help menu.
void addHelp(Shell& shell);

}  // namespace rotascope::ui
