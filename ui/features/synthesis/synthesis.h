#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The Examples menu and the synthesis panel.
void addSynthesis(Shell& shell);

}  // namespace rotascope::ui
