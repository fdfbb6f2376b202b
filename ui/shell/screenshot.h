#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Handles events until no work is left and every view shows its outcome. The solver must not be paused.
void waitUntilSettled(Shell& shell);

/// The whole window as a PNG file. Throws OutputError.
void saveScreenshot(Shell& shell, const QString& path);

}  // namespace rotascope::ui
