#include "ui/features/result_plots/result_plots.h"

#include <QMainWindow>
#include <QMenu>
#include <algorithm>

#include "ui/features/result_plots/plots_panel.h"
#include "ui/plots/chart_widget.h"
#include "ui/shell/centre.h"
#include "ui/style/text.h"

namespace rotascope::ui {

namespace {

/// Of the relaxation. Descent on a real graph ends in a few steps, and leaves little but flat lines.
constexpr std::ptrdiff_t kFewestStepsWorthPlotting = 20;

/// The plots are there for a synthetic scene, which is made to be watched, and for a long or paused run.
void offerPlotsWhereTheyTell(Shell& shell, const QObject* context) {
  const Document& document = shell.models().document;
  const auto offered = std::make_shared<bool>(false);
  QObject::connect(&document, &Document::opened, context, [&shell, &document, offered] {
    *offered = document.origin().synth.has_value();
    shell.offerPanel("plots", *offered);
  });
  QObject::connect(&document, &Document::timelineChanged, context, [&shell, &document, offered] {
    const auto is_relaxed = [](const Step& step) { return step.phase == Phase::Relaxation; };
    const bool is_long =
        std::ranges::count_if(document.timeline().run().steps, is_relaxed) >= kFewestStepsWorthPlotting;
    // They would cover the inspector while the user reads it.
    const bool telling =
        (is_long && shell.models().selection.items().empty()) || document.state() == Document::State::Paused;
    if (telling && !std::exchange(*offered, true)) shell.offerPanel("plots", true);
  });
}

/// The run's plots, or those of the lesson on show.
void addPlotExports(Shell& shell, PlotsPanel& plots) {
  auto* menu = new QMenu("Export a P&lot", &shell.window());
  menu->setObjectName("export_plot");
  QObject::connect(menu, &QMenu::aboutToShow, menu, [&shell, &plots, menu] {
    qDeleteAll(menu->findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
    if (const QWidget* replacement = shell.centre().replacement()) {
      for (ChartWidget* plot : replacement->findChildren<ChartWidget*>()) {
        if (plot->isVisible())
          plot->addSaveActions(*menu->addMenu(withSubscripts(plot->chart().title).replace('&', "&&")));
      }
      return;
    }
    for (const auto& [which, title] : {std::pair{PlotsPanel::Objective, "&Objective"},
                                       {PlotsPanel::Eigenvalues, "&Eigenvalues of Λ − R̃"},
                                       {PlotsPanel::Gram, "Eigenvalues of &Y"},
                                       {PlotsPanel::Residuals, "&Residuals"}}) {
      plots.plot(which).addSaveActions(*menu->addMenu(title));
    }
  });
  shell.addAction(MenuSection::FileFigures, menu->menuAction());
  const auto refresh = [&shell, menu] {
    menu->setEnabled(shell.models().document.problem() || shell.centre().replacement() != nullptr);
  };
  follow(shell.models(), menu, refresh);
  QObject::connect(&shell.centre(), &Centre::replacementChanged, menu, refresh);
}

}  // namespace

void addResultPlots(Shell& shell) {
  DocumentModels& models = shell.models();
  auto* plots = new PlotsPanel(models);
  shell.addPanel({"plots", "Plots", plots, Qt::BottomDockWidgetArea, false,
                  "The objective, the eigenvalues and the residuals of the run"});
  offerPlotsWhereTheyTell(shell, plots);

  addPlotExports(shell, *plots);
}

}  // namespace rotascope::ui
