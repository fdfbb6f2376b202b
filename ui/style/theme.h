#pragma once

namespace rotascope::ui {

enum class Theme { Light, Dark };

/// Sets the application's style and palette. Widgets take their colours from their palette, through Colours,
/// and paint again on QEvent::PaletteChange.
void applyTheme(Theme theme);

}  // namespace rotascope::ui
