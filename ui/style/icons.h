#pragma once

#include <QIcon>

namespace rotascope::ui {

enum class Symbol { Open, Run, Pause, Step, Stop, Fit, Close, Float };

/// Drawn on demand in the palette's text colour, so it is sharp at any density and follows the theme.
QIcon iconOf(Symbol symbol);

}  // namespace rotascope::ui
