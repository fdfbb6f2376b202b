#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Opening with options; merging; dropped files; loading a reference, a start or a solution to certify;
/// transposing the edges.
void addImports(Shell& shell);

}  // namespace rotascope::ui
