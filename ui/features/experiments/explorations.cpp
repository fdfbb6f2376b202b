#include <QAction>
#include <QBoxLayout>
#include <QSpinBox>
#include <QTableWidget>

#include "rotascope/experiments/phase_diagram.h"
#include "rotascope/experiments/restarts.h"
#include "ui/document/opening.h"
#include "ui/features/experiments/experiment_panel.h"
#include "ui/features/experiments/experiments.h"

namespace rotascope::ui {
namespace {

class PhasePanel : public ExperimentPanel {
 public:
  explicit PhasePanel(DocumentModels& models) : ExperimentPanel(models.jobs, "phase", "Phase diagram") {
    using experiments::PhaseGrid;
    cameras_ = addNumber("cameras", "Cameras", PhaseGrid::kFewestCameras, PhaseGrid::kMostCameras,
                         grid_.cameras, "The size of each synthetic orbit.");
    rows_ = addNumber("rows", "Rows", 2, PhaseGrid::kMostLevels, grid_.noise_levels,
                      "The number of noise levels.");
    body().addWidget(&figure());
    setRemark(
        "Run solves one synthetic orbit for each cell, and colours it by the simplest test that proves it. "
        "Click a cell to open it.");
    showDiagram({grid_});
    connect(&figure(), &FigureView::chosen, this,
            [this, &models](std::size_t cell) { openSynthetic(models.document, grid_.instance(cell)); });
  }

 private:
  void run() override {
    grid_.cameras = cameras_->value();
    grid_.noise_levels = rows_->value();
    grid_.seed = seed();
    showDiagram({grid_});
    launch([grid = grid_](const auto& progress,
                          const std::stop_token& stop) { return runPhaseDiagram(grid, progress, stop); },
           [this](const experiments::PhaseDiagram& diagram) { showDiagram(diagram); });
  }

  void showDiagram(const experiments::PhaseDiagram& diagram) { showResults(diagram, grid_.columns()); }

  experiments::PhaseGrid grid_;
  QSpinBox* cameras_;
  QSpinBox* rows_;
};

class RestartsPanel : public ExperimentPanel {
 public:
  explicit RestartsPanel(DocumentModels& models)
      : ExperimentPanel(models.jobs, "restarts", "Random restarts"),
        document_(models.document),
        table_(makeTable()) {
    runs_ = addNumber("runs", "Runs", 1, experiments::RestartOptions::kMostRuns,
                      experiments::RestartOptions().runs, "The number of random starts.");
    table_->setMinimumHeight(4 * fontMetrics().height());
    table_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Ignored);
    body().addWidget(&figure(), 3);
    body().addWidget(table_, 2);
    connect(&figure(), &FigureView::chosen, this, &RestartsPanel::open);
    connect(table_, &QTableWidget::cellClicked, this, &RestartsPanel::open);
    connect(table_, &QTableWidget::cellActivated, this, &RestartsPanel::open);
    // Minima of another graph must not stay on offer.
    connect(&document_, &Document::problemChanged, this, &RestartsPanel::forget);
    forget();
  }

 private:
  void run() override {
    showRestarts({});
    const experiments::RestartOptions options{static_cast<std::size_t>(runs_->value()), seed()};
    launch(
        [graph = document_.problem()->graph(), options](const auto& progress, const std::stop_token& stop) {
          return runRestarts(graph, options, progress, stop);
        },
        [this](const experiments::Restarts& restarts) { showRestarts(restarts); });
  }

  void forget() {
    abandon();
    showRestarts({});
    setRunnable(document_.problem() != nullptr);
  }

  void showRestarts(const experiments::Restarts& restarts) {
    minima_ = restarts.minima;
    showResults(restarts);
    figure().mark({});
    setRemark(minima_.empty()
                  ? "Runs the local solver lm on the open graph from random starts, and counts where it ends."
                  : "Click a bar or a row to open it.");
  }

  void open(std::size_t index) {
    figure().mark(index);
    table_->selectRow(static_cast<int>(index));
    SolveSettings settings = experiments::restartSettings(minima_[index].seed);
    settings.weights = document_.problem()->weights;
    if (settings == document_.settings()) return document_.solve();
    document_.setSettings(settings);
  }

  Document& document_;
  QTableWidget* table_;
  QSpinBox* runs_;
  std::vector<experiments::Minimum> minima_;
};

}  // namespace

void addExplorations(Shell& shell) {
  const auto add = [&shell](const QString& title, QWidget* panel, const QString& summary) {
    const QString id = panel->objectName();
    shell.addPanel({id, title, panel});
    shell
        .addAction(MenuSection::LearnExperiments, "experiment_" + id, "&" + title,
                   [&shell, id] { shell.showPanel(id); })
        ->setStatusTip(summary);
  };
  add("Phase Diagram", new PhasePanel(shell.models()), "Where each proof holds, by noise and connectivity");
  add("Random Restarts", new RestartsPanel(shell.models()),
      "The local minima that lm finds in the open graph");
}

}  // namespace rotascope::ui
