#pragma once

#include "ui/features/appearance/appearance.h"
#include "ui/features/comparison/comparison.h"
#include "ui/features/display/display.h"
#include "ui/features/experiments/experiments.h"
#include "ui/features/exports/exports.h"
#include "ui/features/figures/figures.h"
#include "ui/features/findings/findings.h"
#include "ui/features/help/help.h"
#include "ui/features/imports/imports.h"
#include "ui/features/inspector/inspector.h"
#include "ui/features/lessons/lessons.h"
#include "ui/features/matrix/matrix.h"
#include "ui/features/playback/playback.h"
#include "ui/features/projects/projects.h"
#include "ui/features/result_plots/result_plots.h"
#include "ui/features/scene_actions/scene_actions.h"
#include "ui/features/solver/solver.h"
#include "ui/features/status/status.h"
#include "ui/features/synthesis/synthesis.h"
#include "ui/features/tables/tables.h"
#include "ui/features/verdict/verdict.h"
#include "ui/features/what_if/what_if.h"

namespace rotascope::ui {

/// One line for each feature. The order is that of the toolbar, and of the actions within a menu section.
/// Inline, so that the tests and the benchmark build the same window as the program.
inline void addAllFeatures(Shell& shell) {
  addAppearance(shell);
  addPlayback(shell);
  QAction& save_cleaned_copy = addExports(shell);
  addVerdict(shell, save_cleaned_copy);
  addResultPlots(shell);
  addSceneActions(shell);
  addFigureExports(shell);
  addFindings(shell);
  addWhatIf(shell);
  addTables(shell);
  addMatrix(shell);
  addProjects(shell);
  addImports(shell);
  addSolverPanel(shell);
  addSynthesis(shell);
  addDisplayPanel(shell);
  addProof(shell);
  addInspector(shell);
  addComparison(shell);
  addStatus(shell);
  addLessons(shell);
  addExplorations(shell);
  addPaperTables(shell);
  addHelp(shell);
}

}  // namespace rotascope::ui
