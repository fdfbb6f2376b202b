#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Run, pause, step and stop, the solver, the speed and the timeline.
void addPlayback(Shell& shell);

}  // namespace rotascope::ui
