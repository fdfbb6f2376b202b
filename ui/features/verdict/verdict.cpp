#include "ui/features/verdict/verdict.h"

#include "ui/features/verdict/proof_panel.h"
#include "ui/features/verdict/summary_panel.h"

namespace rotascope::ui {

void addVerdict(Shell& shell, QAction& save_cleaned_copy) {
  shell.addPanel({.id = "verdict",
                  .title = "Verdict",
                  .widget = new SummaryPanel(shell, save_cleaned_copy),
                  .area = Qt::RightDockWidgetArea,
                  .visible = true,
                  .above_tabs = true});
}

void addProof(Shell& shell) {
  shell.addPanel({"proof", "Proof", new ProofPanel(shell.models().document), Qt::RightDockWidgetArea, true});
}

}  // namespace rotascope::ui
