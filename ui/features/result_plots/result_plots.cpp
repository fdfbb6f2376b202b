#include "ui/features/result_plots/result_plots.h"

#include <QMainWindow>
#include <QMenu>

#include "ui/features/result_plots/plots_panel.h"
#include "ui/plots/chart_widget.h"

namespace rotascope::ui {

namespace {

/// A shorter run, as most real graphs have, leaves little but flat lines.
constexpr std::size_t kFewestStepsWorthPlotting = 20;

/// The plots are there for a synthetic scene, which is made to be watched, and for a long or paused run.
void offerPlotsWhereTheyTell(Shell& shell, const QObject* context) {
  const Document& document = shell.models().document;
  const auto offered = std::make_shared<bool>(false);
  QObject::connect(&document, &Document::opened, context, [&shell, &document, offered] {
    *offered = document.origin().synth.has_value();
    shell.offerPanel("plots", *offered);
  });
  QObject::connect(&document, &Document::timelineChanged, context, [&shell, &document, offered] {
    const bool telling = document.timeline().run().steps.size() >= kFewestStepsWorthPlotting ||
                         document.state() == Document::State::Paused;
    if (telling && !std::exchange(*offered, true)) shell.offerPanel("plots", true);
  });
}

}  // namespace

void addResultPlots(Shell& shell) {
  DocumentModels& models = shell.models();
  auto* plots = new PlotsPanel(models);
  shell.addPanel({"plots", "Plots", plots, Qt::BottomDockWidgetArea, false,
                  "The objective, the eigenvalues and the residuals of the run"});
  offerPlotsWhereTheyTell(shell, plots);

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
