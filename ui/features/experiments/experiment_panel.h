#pragma once

#include <QWidget>
#include <stop_token>

#include "rotascope/experiments/table.h"
#include "ui/document/jobs.h"
#include "ui/features/experiments/figure_view.h"

class QBoxLayout;
class QLabel;
class QProgressBar;
class QPushButton;
class QSpinBox;
class QTableWidget;

namespace rotascope::ui {

/// What all experiments share: a row of options with a seed, Run and Stop, progress, a figure, a table and
/// their export. Its widgets are named NAME_run, NAME_seed, NAME_figure, NAME_table and so on.
class ExperimentPanel : public QWidget {
 public:
  /// CSV, or the figure as SVG, PDF or PNG, by the suffix. Throws OutputError.
  void save(const QString& path) const;

 protected:
  ExperimentPanel(JobPool& jobs, const QString& name, QString title);

  /// When Run is pressed. It should call launch().
  virtual void run() = 0;

  /// Runs `experiment(progress, stop)` on a thread, and passes its results to `show` as they grow. The
  /// experiment must capture values only. After Stop, what was done stays on show.
  template <class Experiment, class Show>
  void launch(Experiment experiment, Show show) {
    const auto work = [this, experiment, show, stop = begin()](const JobContext& context) {
      const std::stop_callback on_cancel(context.stop(),
                                         [source = stop]() mutable { source.request_stop(); });
      const auto progress = [&](const auto& so_far, double fraction) {
        context.report({}, fraction);
        context.post([this, show, so_far, fraction] {
          show(so_far);
          showProgress(fraction);
        });
      };
      return experiment(progress, stop.get_token());
    };
    job_.start(title_ + "…", work, [this, show](const auto& results) {
      show(results);
      end(stop_.stop_requested() ? "Stopped" : "Done");
    });
  }

  /// Shows the results' table and figure, and offers them for export.
  template <class Results>
  void showResults(const Results& results, std::size_t row_length = 1) {
    figure().setDrawer([results](const experiments::Canvas& canvas) { return toFigure(results, canvas); },
                       row_length);
    showTable(toTable(results));
  }

  /// Ends a run without a word from it.
  void abandon();

  /// Before the seed.
  void addOption(const QString& label, QWidget* field, const QString& explanation);
  QSpinBox* addNumber(const QString& key, const QString& label, std::size_t least, std::size_t most,
                      std::size_t value, const QString& explanation);
  std::uint64_t seed() const;

  /// Where the subclass puts the figure, and the table if it wants one.
  QBoxLayout& body() const { return *body_; }
  FigureView& figure() const { return *figure_; }
  QTableWidget* makeTable();
  /// Follows the table's own notes.
  void setRemark(const QString& text);
  void setRunnable(bool runnable);

 private:
  std::stop_source begin();
  void end(const QString& word);
  void showProgress(double fraction);
  void showTable(experiments::Table table);
  void showNotes();
  void addExport(QPushButton& button);

  QString title_;
  QBoxLayout* options_;
  QBoxLayout* body_;
  QSpinBox* seed_ = nullptr;
  QPushButton* run_;
  QProgressBar* progress_;
  QPushButton* export_;
  FigureView* figure_;
  QTableWidget* table_view_ = nullptr;
  QLabel* notes_;
  experiments::Table table_;
  QString remark_;
  QString error_;
  std::stop_source stop_;
  Job job_;
};

}  // namespace rotascope::ui
