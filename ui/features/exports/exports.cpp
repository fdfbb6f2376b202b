#include "ui/features/exports/exports.h"

#include <QFileInfo>
#include <QMainWindow>
#include <QMenu>
#include <list>

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/export.h"
#include "rotascope/report/json.h"
#include "rotascope/support/cancellation.h"
#include "ui/dialogs/choosing.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// Writes a file, on a thread. Returns warnings.
using ExportWork =
    std::function<std::vector<std::string>(const std::filesystem::path&, const std::stop_token&)>;

/// The edited graph, with the rotations on show.
ExportWork sceneExport(const Document& document, const Format& format) {
  return [problem = document.problem(), frame = document.frame(), result = document.result(),
          options = ExportOptions{std::string(format.name)}](const std::filesystem::path& path,
                                                             const std::stop_token& stop) {
    const bool is_result = result && result->frame == frame;
    const CameraGraph& graph = result ? result->solution.solvedGraph(problem->graph()) : problem->graph();
    std::vector<std::string> warnings =
        exportScene(path, problem->scene(), graph, frame->world_from_camera, options, stop);
    if (!is_result && findFormat(options.format)->can.writes_rotations) {
      warnings.emplace_back("The rotations are those of the step on show, not of a finished solve.");
    }
    return warnings;
  };
}

ExportWork reportExport(const Document& document) {
  Source source = document.origin().source;
  if (source.file.empty()) source.file = document.problem()->scene().title;
  return [problem = document.problem(), result = document.result(), source](const std::filesystem::path& path,
                                                                            const std::stop_token& stop) {
    Report report{.source = source,
                  .graph = problem->graph(),
                  .settings = result->settings.value_or(SolveSettings{.weights = problem->weights}),
                  .solved = result->settings.has_value(),
                  .solution = result->solution};
    explain(problem->scene(), Depth::Findings, report, stop);
    throwIfStopped(stop);
    writeFileAtomically(path, toJson(problem->scene(), report));
    return std::vector<std::string>();
  };
}

class Exports : public QObject {
 public:
  explicit Exports(Shell& shell)
      : QObject(&shell.window()), shell_(shell), menu_(new QMenu("&Export Data", &shell.window())) {
    menu_->setObjectName("export_menu");
    shell.addAction(MenuSection::FileExport, menu_->menuAction());
    // Those with both, then rotations alone, then edges alone.
    for (const auto& [graph, rotations] :
         {std::pair(true, true), std::pair(false, true), std::pair(true, false)}) {
      for (const Format& format : formats()) {
        if (format.can.writes_graph != graph || format.can.writes_rotations != rotations) continue;
        add(format, false, [&format](const Document& document) { return sceneExport(document, format); });
      }
      menu_->addSeparator();
    }
    add(report_format_, true, reportExport);
  }

 private:
  void add(const Format& format, bool needs_result,
           const std::function<ExportWork(const Document&)>& prepare) {
    const Document& document = shell_.models().document;
    // What is on show when the user asks is what is written, though a solve goes on behind the dialog.
    QAction* action =
        menu_->addAction(toQString(format.title) + "…", this,
                         [this, &document, &format, prepare] { save(format, prepare(document)); });
    action->setObjectName("export_" + toQString(format.name));
    follow(shell_.models(), this, [&document, action, needs_result] {
      action->setEnabled(document.problem() && (!needs_result || document.result()));
    });
  }

  void save(const Format& format, const ExportWork& work) {
    DocumentModels& models = shell_.models();
    const QString path = askOutputPath(&shell_.window(), format, models.document.origin().path);
    if (path.isEmpty()) return;
    // Each has a job of its own, so that one export never cancels another.
    jobs_.remove_if([](const Job& job) { return !job.running(); });
    const QString name = QFileInfo(path).fileName();
    Notices& notices = models.notices;
    jobs_.emplace_back(models.jobs)
        .start(
            "Writing " + name + "…",
            [work, path](const JobContext& context) { return work(toPath(path), context.stop()); },
            [&notices, name](const std::vector<std::string>& warnings) {
              for (const std::string& warning : warnings)
                notices.post({Tone::Caution, name + ": " + toQString(warning)});
              emit notices.remarked("Saved " + name);
            });
  }

  Shell& shell_;
  QMenu* menu_;
  const Format report_format_{"json", "JSON report", {".json", "report.json"}};
  std::list<Job> jobs_;
};

}  // namespace

void addExports(Shell& shell) {
  new Exports(shell);
}

}  // namespace rotascope::ui
