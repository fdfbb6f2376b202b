#include "ui/features/verdict/verdict.h"

#include "ui/features/verdict/verdict_panel.h"

namespace rotascope::ui {

void addVerdict(Shell& shell) {
  shell.addPanel({"verdict", "Verdict", new VerdictPanel(shell.models().document), Qt::RightDockWidgetArea, true});
}

}  // namespace rotascope::ui
