#include "ui/features/result_plots/result_plots.h"

#include <QMainWindow>
#include <QMenu>

#include "ui/features/result_plots/plots_panel.h"
#include "ui/plots/chart_widget.h"

namespace rotascope::ui {

void addResultPlots(Shell& shell) {
  DocumentModels& models = shell.models();
  auto* plots = new PlotsPanel(models);
  shell.addPanel({"plots", "Plots", plots, Qt::BottomDockWidgetArea, true});

  auto* menu = new QMenu("Export a P&lot", &shell.window());
  for (const auto& [which, title] : {std::pair{PlotsPanel::Objective, "&Objective"},
                                     {PlotsPanel::Eigenvalues, "&Eigenvalues of Λ − R̃"},
                                     {PlotsPanel::Gram, "Eigenvalues of &Y"},
                                     {PlotsPanel::Residuals, "&Residuals"}}) {
    plots->plot(which).addSaveActions(*menu->addMenu(title));
  }
  shell.addAction(MenuSection::FileExport, menu->menuAction());
  follow(models, menu, [&models, menu] { menu->setEnabled(models.document.problem() != nullptr); });
}

}  // namespace rotascope::ui
