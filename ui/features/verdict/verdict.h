#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel that says what is proven.
void addVerdict(Shell& shell);

}  // namespace rotascope::ui
