#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel that lists what the diagnosis found, with its remedies.
void addFindings(Shell& shell);

}  // namespace rotascope::ui
