#include "ui/features/features.h"

#include "ui/experiments/experiments.h"
#include "ui/files/files.h"
#include "ui/inspector/inspector.h"
#include "ui/lessons/lessons.h"
#include "ui/shell/main_window.h"

namespace rotascope::ui {

/// One line for each feature. The order is that of the toolbar, and of the actions within a menu section.
void MainWindow::addFeatures() {
  addAppearance(*this);
  addTransport(*this);
  addResults(*this);
  addSceneActions(*this);
  addFindings(*this);
  addWhatIf(*this);
  addTables(*this);
  addMatrix(*this);
  addProjects(*this);
  addImports(*this);
  addExports(*this);
  addSolverPanel(*this);
  addSynthesis(*this);
  addDisplayPanel(*this);
  addStatus(*this);
  addLessons(*this);
  addExplorations(*this);
  addPaperTables(*this);
  addHelp(*this);
}

}  // namespace rotascope::ui
