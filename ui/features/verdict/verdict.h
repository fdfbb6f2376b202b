#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The panel that says whether the data can be trusted, and whether the result is optimal. It has a button
/// for the action while that is enabled.
void addVerdict(Shell& shell, QAction& save_cleaned_copy);

/// The panel of the theorem's and the certificate's figures.
void addProof(Shell& shell);

}  // namespace rotascope::ui
