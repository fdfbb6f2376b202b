#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The phase diagram and random restarts: panels beside the scene, in which they open what they find.
void addExplorations(Shell& shell);

/// The paper's Tables 1 and 2, each in a window of its own.
void addPaperTables(Shell& shell);

}  // namespace rotascope::ui
