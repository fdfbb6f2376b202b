#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Saving and opening projects, asking before work is lost, and recovering it after a crash.
void addProjects(Shell& shell);

}  // namespace rotascope::ui
