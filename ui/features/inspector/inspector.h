#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel that tells all about the selection, the keys that step through the suspects, and the photographs
/// and matches that belong to a scene.
void addInspector(Shell& shell);

}  // namespace rotascope::ui
