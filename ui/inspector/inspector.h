#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

void addFindings(Shell& shell);
/// The edits, their panel, and what each one changed.
void addWhatIf(Shell& shell);
/// The tables of cameras and of edges, and finding a camera.
void addTables(Shell& shell);
void addMatrix(Shell& shell);

}  // namespace rotascope::ui
