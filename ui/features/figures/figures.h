#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Exporting the scene as a figure, and a run as numbered frames.
void addFigureExports(Shell& shell);

}  // namespace rotascope::ui
