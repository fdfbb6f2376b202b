#include "ui/features/exports/exports.h"

#include <QFileInfo>
#include <QMainWindow>
#include <QMenu>
#include <algorithm>
#include <list>

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/export.h"
#include "rotascope/report/json.h"
#include "rotascope/scene/source_file.h"
#include "rotascope/support/cancellation.h"
#include "ui/dialogs/choosing.h"
#include "ui/dialogs/saving.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr std::string_view kDatabaseFormat = "colmap-db";

/// Writes a file, on a thread. Returns warnings.
using ExportWork =
    std::function<std::vector<std::string>(const std::filesystem::path&, const std::stop_token&)>;

/// The edited graph, with the rotations on show.
ExportWork sceneExport(const Document& document, const Format& format) {
  return [problem = document.problem(), frame = document.frame(), result = document.result(),
          name = format.name](const std::filesystem::path& path, const std::stop_token& stop) {
    ExportOptions options{.format = std::string(name), .unedited = problem->base};
    if (result && result->solution.robust) options.rejected_edges = result->solution.robust->rejected_edges;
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

bool isFromDatabase(const Document& document) {
  const Problem* problem = document.problem().get();
  return problem != nullptr && problem->base->source && !problem->base->source->colmap.database.empty();
}

/// Whether edges were rejected, disabled or turned round.
bool isCleaned(const Document& document) {
  if (!document.result()) return false;
  const Problem& problem = *document.problem();
  const auto inverts = [](const Edit& edit) { return std::holds_alternative<InvertEdges>(edit); };
  return !document.result()->frame->rejected_edges.empty() ||
         problem.edited.base_edges.size() < problem.edited.edges_from_base.size() ||
         (!isFromDatabase(document) && std::ranges::any_of(problem.edits, inverts));
}

/// That of the scene's own file, where it can be written.
const Format& cleanedFormat(const Document& document) {
  const Format* own =
      findFormat(isFromDatabase(document) ? kDatabaseFormat : document.origin().source.format);
  return own != nullptr && own->can.writes_graph ? *own : *findFormat("g2o");
}

class Exports : public QObject {
 public:
  explicit Exports(Shell& shell)
      : QObject(&shell.window()),
        shell_(shell),
        menu_(new QMenu("&Export Data", &shell.window())),
        save_cleaned_copy_(addCleanedCopy()) {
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

  QAction& saveCleanedCopy() const { return *save_cleaned_copy_; }

 private:
  QAction* addCleanedCopy() {
    const Document& document = shell_.models().document;
    QAction* action = shell_.addAction(
        MenuSection::FileExport, "save_cleaned_copy", "Save a Cleaned Cop&y…", [this, &document] {
          const Format& format = cleanedFormat(document);
          const ExportWork work = sceneExport(document, format);
          save(askSavePath(&shell_.window(), "Save a Cleaned Copy", suggestedPath(document) + "-cleaned",
                           toQString(format.extensions[0].substr(1))),
               work);
        });
    action->setShortcut(Qt::CTRL | Qt::Key_E);
    action->setStatusTip("Write the input again, without the rejected and disabled edges");
    follow(shell_.models(), this, [&document, action] { action->setEnabled(isCleaned(document)); });
    return action;
  }

  void add(const Format& format, bool needs_result,
           const std::function<ExportWork(const Document&)>& prepare) {
    const Document& document = shell_.models().document;
    // What is on show when the user asks is what is written, though a solve goes on behind the dialog.
    QAction* action =
        menu_->addAction(toQString(format.title) + "…", this, [this, &document, &format, prepare] {
          const ExportWork work = prepare(document);
          const QString near = document.origin().synth ? "synthetic" : suggestedPath(document);
          save(askOutputPath(&shell_.window(), format, near), work);
        });
    action->setObjectName("export_" + toQString(format.name));
    follow(shell_.models(), this, [&document, &format, action, needs_result] {
      // What a robust solve rejects is known only at its end.
      const bool is_ready =
          document.result() || !(needs_result || (format.can.writes_graph && document.settings().robust));
      action->setEnabled(document.problem() && is_ready &&
                         (!document.problem()->hasOnlyPairs() || format.name.ends_with("pairs")) &&
                         (format.name != kDatabaseFormat || isFromDatabase(document)));
    });
  }

  void save(const QString& path, const ExportWork& work) {
    DocumentModels& models = shell_.models();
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
  QAction* save_cleaned_copy_;
  const Format report_format_{"json", "JSON report", {".json", "report.json"}};
  std::list<Job> jobs_;
};

}  // namespace

QAction& addExports(Shell& shell) {
  return (new Exports(shell))->saveCleanedCopy();
}

}  // namespace rotascope::ui
