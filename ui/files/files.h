#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// Saving and opening projects, asking before work is lost, and recovering it after a crash.
void addProjects(Shell& shell);

/// Opening with options; loading a reference, a start or a solution to certify; transposing the edges.
void addImports(Shell& shell);

/// The Export menu, with an entry for each format that can be written and one for the JSON report.
void addExports(Shell& shell);

}  // namespace rotascope::ui
