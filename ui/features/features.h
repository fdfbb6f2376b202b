#pragma once

#include "ui/shell/shell.h"

namespace rotascope::ui {

// The basic features. Each adds its panels and actions to the shell, and each action keeps its own state.

/// Run, pause, step and stop, the solver, the speed and the timeline.
void addTransport(Shell& shell);
/// The verdict and the plots, with their export.
void addResults(Shell& shell);
/// Undo and redo, selecting, framing, and the picture's export.
void addSceneActions(Shell& shell);
void addSolverPanel(Shell& shell);
/// The Examples menu and the synthesis panel.
void addSynthesis(Shell& shell);
void addDisplayPanel(Shell& shell);
/// The theme and full screen.
void addAppearance(Shell& shell);
/// The status bar and the window's title.
void addStatus(Shell& shell);
void addHelp(Shell& shell);

}  // namespace rotascope::ui
