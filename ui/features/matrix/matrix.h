#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

/// The picture of all camera pairs, coloured by residual.
void addMatrix(Shell& shell);

}  // namespace rotascope::ui
