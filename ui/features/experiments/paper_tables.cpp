#include <QAction>
#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QMainWindow>
#include <QPushButton>
#include <QSpinBox>
#include <QTabWidget>
#include <QTableWidget>

#include "rotascope/experiments/cycle_table.h"
#include "rotascope/experiments/file_table.h"
#include "ui/features/experiments/experiment_panel.h"
#include "ui/features/experiments/experiments.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

/// A table too wide for a panel, with its figure on a second tab. Closing the window only hides it.
class TableWindow : public ExperimentPanel {
 protected:
  TableWindow(Shell& shell, const QString& name, const QString& title)
      : ExperimentPanel(shell.models().jobs, name, title) {
    setParent(&shell.window(), Qt::Window);
    setWindowTitle(title);
    resize(68 * fontMetrics().height(), 41 * fontMetrics().height());
    auto* tabs = new QTabWidget;
    tabs->setObjectName(name + "_tabs");
    tabs->addTab(makeTable(), "Table");
    tabs->addTab(&figure(), "Figure");
    body().addWidget(tabs);
    auto* dismiss = new QAction(this);
    dismiss->setShortcuts({Qt::Key_Escape, QKeySequence::Close});
    connect(dismiss, &QAction::triggered, this, &QWidget::close);
    addAction(dismiss);
  }

  QCheckBox* addCsdpSwitch() {
    auto* box = new QCheckBox("CSDP");
    box->setObjectName(objectName() + "_csdp");
    box->setEnabled(experiments::findCsdp().has_value());
    box->setChecked(box->isEnabled());
    addOption({}, box,
              "A general solver for semidefinite programs, in place of the paper's SeDuMi. It needs the "
              "program csdp.");
    return box;
  }
};

class CycleTableWindow : public TableWindow {
 public:
  explicit CycleTableWindow(Shell& shell)
      : TableWindow(shell, "table1", "Table 1"), extent_(makeCombo("table1_extent")) {
    addChoice(*extent_, "Quick: 20 and 50 cameras", "Fewer runs, for a result within seconds.");
    addChoice(*extent_, "The paper's: up to 200 cameras", "With CSDP this takes tens of minutes.");
    addOption("Cycles", extent_, "The sizes of the cycles.");
    runs_ = addNumber("runs", "Runs", 1, experiments::CycleOptions::kMostRuns, preset().runs,
                      "For each size and noise.");
    csdp_ = addCsdpSwitch();
    connect(extent_, &QComboBox::activated, this,
            [this] { runs_->setValue(static_cast<int>(preset().runs)); });
    showResults(experiments::CycleTable());
  }

 private:
  experiments::CycleOptions preset() const {
    return extent_->currentIndex() == 0 ? experiments::CycleOptions::quick() : experiments::CycleOptions();
  }

  void run() override {
    experiments::CycleOptions options = preset();
    options.runs = runs_->value();
    options.seed = seed();
    if (!csdp_->isChecked()) options.csdp_runs = 0;
    showResults(experiments::CycleTable());
    launch([options](const auto& progress,
                     const std::stop_token& stop) { return runCycleTable(options, progress, stop); },
           [this](const experiments::CycleTable& table) { showResults(table); });
  }

  QComboBox* extent_;
  QSpinBox* runs_;
  QCheckBox* csdp_;
};

class FileTableWindow : public TableWindow {
 public:
  explicit FileTableWindow(Shell& shell) : TableWindow(shell, "table2", "Table 2"), choose_(new QPushButton) {
    choose_->setObjectName("table2_files");
    addOption({}, choose_, "The camera graphs to measure, in any format that can be opened.");
    const experiments::FileOptions defaults;
    runs_ = addNumber("runs", "Runs", 1, experiments::FileOptions::kMostRuns, defaults.runs,
                      "The runs that each time is the mean of.");
    limit_ = addNumber("limit", "Time limit", 1, 86'400,
                       static_cast<std::size_t>(defaults.time_limit_seconds), "For each run.");
    limit_->setSuffix(" s");
    csdp_ = addCsdpSwitch();
    connect(choose_, &QPushButton::clicked, this, [this] { chooseFiles(); });
    const Document& document = shell.models().document;
    const auto follow_document = [this, &document] {
      if (!chosen_)
        setFiles(document.origin().load_options ? QStringList(document.origin().path) : QStringList());
    };
    connect(&document, &Document::opened, this, follow_document);
    follow_document();
    showFiles({});
  }

 private:
  void chooseFiles() {
    const QStringList files = QFileDialog::getOpenFileNames(this, "Choose Camera Graphs");
    if (files.isEmpty()) return;
    chosen_ = true;
    setFiles(files);
  }

  void setFiles(const QStringList& files) {
    files_ = files;
    const QString chosen = files.size() == 1 ? QFileInfo(files[0]).fileName().replace('&', "&&")
                                             : formatCount(files.size(), "file");
    choose_->setText(files.isEmpty() ? "Choose Files…" : "Choose Files… (" + chosen + ")");
  }

  void run() override {
    if (files_.isEmpty()) chooseFiles();
    if (files_.isEmpty()) return;
    experiments::FileOptions options{.runs = static_cast<std::size_t>(runs_->value()),
                                     .time_limit_seconds = static_cast<double>(limit_->value()),
                                     .with_csdp = csdp_->isChecked(),
                                     .seed = seed()};
    for (const QString& file : files_) options.files.push_back(toPath(file));
    showFiles({});
    launch([options](const auto& progress,
                     const std::stop_token& stop) { return runFileTable(options, progress, stop); },
           [this](const experiments::FileTable& table) { showFiles(table); });
  }

  void showFiles(const experiments::FileTable& table) {
    constexpr qsizetype kMostLines = 6;
    QStringList lines;
    for (const experiments::FileRow& row : table.rows) {
      if (!row.error.empty()) lines << toQString(row.error);
    }
    for (const experiments::FileRow& row : table.rows) {
      for (const std::string& warning : row.warnings) lines << toQString(warning);
    }
    if (lines.size() > kMostLines)
      lines = lines.first(kMostLines) << formatCount(lines.size() - kMostLines, "more message");
    showResults(table);
    setRemark('\n' + lines.join('\n'));
  }

  QPushButton* choose_;
  QSpinBox* runs_;
  QSpinBox* limit_;
  QCheckBox* csdp_;
  QStringList files_;
  /// Until the user chooses, the file is the one that is open.
  bool chosen_ = false;
};

/// The window is made when it is first asked for.
template <class Window>
void addTableWindow(Shell& shell, const QString& name, const QString& text) {
  shell.addAction(MenuSection::LearnExperiments, "experiment_" + name, text, [&shell, name] {
    auto* window = shell.window().findChild<QWidget*>(name);
    if (window == nullptr) window = new Window(shell);
    window->show();
    window->raise();
    window->activateWindow();
    window->setFocus();
  });
}

}  // namespace

void addPaperTables(Shell& shell) {
  addTableWindow<CycleTableWindow>(shell, "table1", "&Table 1: Solvers on Cycles");
  addTableWindow<FileTableWindow>(shell, "table2", "Table 2: Your &Files");
}

}  // namespace rotascope::ui
