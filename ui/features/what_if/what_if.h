#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The edits, their panel, and what each one changed.
void addWhatIf(Shell& shell);

}  // namespace rotascope::ui
