#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The tables of cameras and of edges, and finding a camera.
void addTables(Shell& shell);

}  // namespace rotascope::ui
