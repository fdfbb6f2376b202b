#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The plots of the solve and of its residuals, with their export.
void addResultPlots(Shell& shell);

}  // namespace rotascope::ui
