#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel that says whether the data can be trusted, and whether the result is optimal.
void addVerdict(Shell& shell);

/// The panel of the theorem's and the certificate's figures.
void addProof(Shell& shell);

}  // namespace rotascope::ui
