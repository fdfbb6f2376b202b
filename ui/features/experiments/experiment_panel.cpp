#include "ui/features/experiments/experiment_panel.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QSpinBox>
#include <QTableWidget>
#include <algorithm>

#include "rotascope/io/atomic_file.h"
#include "ui/dialogs/saving.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {

ExperimentPanel::ExperimentPanel(JobPool& jobs, const QString& name, QString title)
    : title_(std::move(title)),
      options_(new QHBoxLayout),
      body_(new QVBoxLayout),
      run_(new QPushButton("Run")),
      progress_(new QProgressBar),
      export_(new QPushButton("Export")),
      figure_(new FigureView),
      notes_(makeRemark()),
      job_(jobs, [this](const QString& message) {
        error_ = message;
        end("Failed");
      }) {
  setObjectName(name);
  run_->setObjectName(name + "_run");
  progress_->setObjectName(name + "_progress");
  export_->setObjectName(name + "_export");
  figure_->setObjectName(name + "_figure");
  figure_->setAccessibleName(title_);
  notes_->setObjectName(name + "_notes");
  notes_->setMinimumWidth(1);
  notes_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  progress_->setRange(0, 1000);
  abandon();
  options_->addStretch();
  seed_ = addNumber("seed", "Seed", 0, 999'999, 1, "The same seed gives the same results.");
  addExport(*export_);
  setFocusProxy(run_);
  connect(run_, &QPushButton::clicked, this, [this] {
    if (!job_.running()) return run();
    stop_.request_stop();
  });

  auto* actions = new QHBoxLayout;
  actions->addWidget(run_);
  actions->addWidget(progress_, 1);
  actions->addWidget(export_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(8, 6, 8, 6);
  column->setSpacing(5);
  column->addLayout(options_);
  column->addLayout(actions);
  column->addLayout(body_, 1);
  column->addWidget(notes_);
}

void ExperimentPanel::save(const QString& path) const {
  if (!path.endsWith(".csv", Qt::CaseInsensitive)) return figure_->save(path);
  writeFileAtomically(toPath(path), toCsv(table_));
}

void ExperimentPanel::addExport(QPushButton& button) {
  auto* menu = new QMenu(&button);
  for (const QString suffix : {"csv", "pdf", "png", "svg"}) {
    const QString text = (suffix == "csv" ? "Results as " : "Figure as ") + suffix.toUpper() + "…";
    QAction* action = menu->addAction(text, this, [this, suffix] {
      const QString path = askSavePath(this, "Export", fileNameFor(title_), suffix);
      try {
        if (!path.isEmpty()) save(path);
        error_.clear();
      } catch (const std::exception& error) {
        error_ = error.what();
      }
      showNotes();
    });
    action->setObjectName(objectName() + "_export_" + suffix);
  }
  button.setMenu(menu);
}

void ExperimentPanel::addOption(const QString& label, QWidget* field, const QString& explanation) {
  // The seed and the stretch after it stay last.
  const int place = options_->count() - (seed_ == nullptr ? 1 : 3);
  field->setToolTip(toToolTip(explanation));
  options_->insertWidget(place, field);
  if (label.isEmpty()) return;
  auto* caption = new QLabel(label);
  caption->setBuddy(field);
  caption->setToolTip(field->toolTip());
  options_->insertWidget(place, caption);
}

QSpinBox* ExperimentPanel::addNumber(const QString& key, const QString& label, std::size_t least,
                                     std::size_t most, std::size_t value, const QString& explanation) {
  auto* box = new QSpinBox;
  box->setObjectName(objectName() + "_" + key);
  box->setRange(static_cast<int>(least), static_cast<int>(most));
  box->setValue(static_cast<int>(value));
  addOption(label, box, explanation);
  return box;
}

std::uint64_t ExperimentPanel::seed() const {
  return seed_->value();
}

QTableWidget* ExperimentPanel::makeTable() {
  table_view_ = new QTableWidget;
  table_view_->setObjectName(objectName() + "_table");
  table_view_->setAccessibleName(title_);
  table_view_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table_view_->setSelectionBehavior(QAbstractItemView::SelectRows);
  table_view_->setSelectionMode(QAbstractItemView::SingleSelection);
  table_view_->setTabKeyNavigation(false);
  table_view_->setShowGrid(false);
  table_view_->setWordWrap(false);
  table_view_->setAlternatingRowColors(true);
  table_view_->verticalHeader()->hide();
  table_view_->verticalHeader()->setMinimumSectionSize(1);
  table_view_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
  table_view_->horizontalHeader()->setHighlightSections(false);
  table_view_->horizontalHeader()->setResizeContentsPrecision(50);
  return table_view_;
}

void ExperimentPanel::setRemark(const QString& text) {
  remark_ = text;
  showNotes();
}

void ExperimentPanel::setRunnable(bool runnable) {
  run_->setEnabled(runnable);
}

void ExperimentPanel::abandon() {
  job_.cancel();
  end("Not run yet");
  showProgress(0);
}

std::stop_source ExperimentPanel::begin() {
  error_.clear();
  figure_->mark({});
  run_->setText("Stop");
  progress_->setFormat("%p%");
  progress_->setValue(0);
  showNotes();
  return stop_ = std::stop_source();
}

void ExperimentPanel::end(const QString& word) {
  run_->setText("Run");
  progress_->setFormat(word);
  if (word == "Done") showProgress(1);
  showNotes();
}

void ExperimentPanel::showProgress(double fraction) {
  progress_->setValue(qRound(fraction * progress_->maximum()));
}

void ExperimentPanel::showTable(experiments::Table table) {
  // More would hold the window up. The export has them all.
  constexpr std::size_t kMostRows = 500;
  table_ = std::move(table);
  export_->setEnabled(!table_.rows.empty());
  showNotes();
  if (table_view_ == nullptr) return;
  QStringList titles;
  for (const experiments::Table::Column& column : table_.columns)
    titles << withSubscripts(toQString(column.title));
  table_view_->setColumnCount(static_cast<int>(titles.size()));
  table_view_->setHorizontalHeaderLabels(titles);
  table_view_->setRowCount(static_cast<int>(std::min(table_.rows.size(), kMostRows)));
  QFont slanted = font();
  slanted.setItalic(true);
  for (int row = 0; row < table_view_->rowCount(); ++row) {
    for (int column = 0; column < table_view_->columnCount(); ++column) {
      const experiments::Table::Cell& cell = table_.rows[row][column];
      auto* item = new QTableWidgetItem(toQString(cell.text));
      item->setTextAlignment(Qt::AlignVCenter | (cell.number ? Qt::AlignRight : Qt::AlignHCenter));
      if (cell.quoted) item->setFont(slanted);
      table_view_->setItem(row, column, item);
    }
  }
  table_view_->resizeColumnsToContents();
  for (int column = 0; column < table_view_->columnCount(); ++column) {
    table_view_->setColumnWidth(column, table_view_->columnWidth(column) + fontMetrics().height() / 2);
  }
}

void ExperimentPanel::showNotes() {
  QStringList notes;
  for (const std::string& note : table_.notes) notes << toQString(note);
  QString text = toRichText((notes.join(' ') + ' ' + remark_).trimmed());
  if (!error_.isEmpty()) {
    text += "<br><b style='color:" + Colours(palette()).toneInk(Tone::Bad).name() + "'>" +
            toRichText(error_) + "</b>";
  }
  notes_->setText(text);
}

}  // namespace rotascope::ui
