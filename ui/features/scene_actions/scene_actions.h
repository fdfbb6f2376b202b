#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Undo and redo, selecting, framing, and the picture's export.
void addSceneActions(Shell& shell);

}  // namespace rotascope::ui
