#include <QMainWindow>
#include <QMenu>

#include "ui/features/features.h"
#include "ui/panels/plots_panel.h"
#include "ui/panels/verdict_panel.h"
#include "ui/plots/chart_widget.h"

namespace rotascope::ui {

void addResults(Shell& shell) {
  Workspace& workspace = shell.workspace();
  shell.addPanel({"verdict", "Verdict", new VerdictPanel(workspace.document), Qt::RightDockWidgetArea, true});
  auto* plots = new PlotsPanel(workspace);
  shell.addPanel({"plots", "Plots", plots, Qt::BottomDockWidgetArea, true});

  auto* menu = new QMenu("Export a P&lot", &shell.window());
  for (const auto& [which, title] : {std::pair{PlotsPanel::Objective, "&Objective"},
                                     {PlotsPanel::Eigenvalues, "&Eigenvalues of Λ − R̃"},
                                     {PlotsPanel::Gram, "Eigenvalues of &Y"},
                                     {PlotsPanel::Residuals, "&Residuals"}}) {
    plots->plot(which).addSaveActions(*menu->addMenu(title));
  }
  shell.addAction(MenuSection::FileExport, menu->menuAction());
  follow(workspace, menu, [&workspace, menu] { menu->setEnabled(workspace.document.problem() != nullptr); });
}

}  // namespace rotascope::ui
