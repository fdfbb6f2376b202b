#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The theme and full screen.
void addAppearance(Shell& shell);

}  // namespace rotascope::ui
