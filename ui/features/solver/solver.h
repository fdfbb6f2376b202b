#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel for the start, the weights, the time limit and robust solving.
void addSolverPanel(Shell& shell);

}  // namespace rotascope::ui
