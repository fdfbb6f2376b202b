#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Choosing the rotations that the scene, the table and the inspector compare each camera with.
void addComparison(Shell& shell);

}  // namespace rotascope::ui
