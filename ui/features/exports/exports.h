#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Saving a cleaned copy of the input, and the Export menu, with an entry for each format that can be written
/// and one for the JSON report. Returns the action that saves the cleaned copy.
QAction& addExports(Shell& shell);

}  // namespace rotascope::ui
