#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel of camera colours, labels and filters, and its switches in the View menu.
void addDisplayPanel(Shell& shell);

}  // namespace rotascope::ui
