#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Undo and redo, selecting and framing.
void addSceneActions(Shell& shell);

}  // namespace rotascope::ui
