#include "ui/features/exports/exports.h"

#include <QFileInfo>
#include <QMainWindow>
#include <QMenu>
#include <algorithm>
#include <list>

#include "rotascope/io/replacing.h"
#include "rotascope/scene/source_file.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/workflow/output.h"
#include "ui/dialogs/choosing.h"
#include "ui/dialogs/saving.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr std::string_view kDatabaseFormat = "colmap-db";

const Format kJsonReport{kReportFormat, "JSON report", {".json", "report.json"}};

/// Writes a file, on a thread. Returns warnings.
using ExportWork =
    std::function<std::vector<std::string>(const std::filesystem::path&, const std::stop_token&)>;

/// The edited graph, with the rotations on show.
ExportWork exportOf(const DocumentModels& models, const Format& format, bool keeps_poses = false) {
  const Document& document = models.document;
  return [problem = document.problem(), frame = document.frame(), result = document.result(),
          baseline = models.view.baseline(), &format,
          keeps_poses](const std::filesystem::path& path, const std::stop_token& stop) {
    if (baseline) refuseToReplace(baseline->input_files, path, format.name);
    const Output output{path, std::string(format.name), keeps_poses};
    if (!problem->isSolvable()) return saveOutput(output, *problem, nullptr, stop);
    Report report = result ? static_cast<const Report&>(*result) : reportOn(*problem, {}, {});
    if (output.isReport()) {
      report.settings.time_limit_seconds.reset();
      explain(problem->scene(), Depth::Findings, report, stop);
      throwIfStopped(stop);
    } else {
      report.solution.world_from_camera = frame->world_from_camera;
      if (frame->check) report.solution.consistency = frame->check->consistency;
    }
    std::vector<std::string> warnings = saveOutput(output, *problem, &report, stop);
    if (!(result && result->frame == frame) && format.can.writes_rotations && !keeps_poses)
      warnings.emplace_back("The rotations are those of the step on show, not of a finished solve.");
    return warnings;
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
         problem.base_edges.size() < problem.edges_from_base.size() ||
         (!isFromDatabase(document) && std::ranges::any_of(problem.edits, inverts));
}

/// That of the scene's own file, where it can be written.
const Format& cleanedFormat(const Document& document) {
  const Format* own =
      findFormat(isFromDatabase(document) ? kDatabaseFormat : document.problem()->source.format);
  return own != nullptr && own->can.writes_graph ? *own : *findFormat("g2o");
}

class Exports : public QObject {
 public:
  explicit Exports(Shell& shell)
      : QObject(&shell.window()),
        shell_(shell),
        menu_(new QMenu("&Export Data", &shell.window())),
        save_cleaned_copy_(addCleanedCopy("save_cleaned_copy", "Save a Cleaned Cop&y…", false)) {
    save_cleaned_copy_->setShortcut(Qt::CTRL | Qt::Key_E);
    addCleanedCopy("save_cleaned_edges", "Save a Cleaned Copy With the Original &Vertices…", true);
    menu_->setObjectName("export_menu");
    shell.addAction(MenuSection::FileExport, menu_->menuAction());
    // Those with both, then rotations alone, then edges alone.
    for (const auto& [graph, rotations] :
         {std::pair(true, true), std::pair(false, true), std::pair(true, false)}) {
      for (const Format& format : formats()) {
        if (format.can.writes_graph != graph || format.can.writes_rotations != rotations) continue;
        add(format, false);
      }
      menu_->addSeparator();
    }
    add(kJsonReport, true);
  }

  QAction& saveCleanedCopy() const { return *save_cleaned_copy_; }

 private:
  QAction* addCleanedCopy(const char* name, const char* text, bool keeps_poses) {
    const Document& document = shell_.models().document;
    QAction* action = shell_.addAction(MenuSection::FileExport, name, text, [this, &document, keeps_poses] {
      const Format& format = cleanedFormat(document);
      const ExportWork work = exportOf(shell_.models(), format, keeps_poses);
      save(askOutputPath(&shell_.window(), "Save a Cleaned Copy", format, suggestedPath(document),
                         "cleaned" + toQString(format.extensions[0])),
           work);
    });
    action->setStatusTip(
        keeps_poses
            ? "Write the input again without the rejected and disabled edges, and change nothing else"
            : "Write the input again without the rejected and disabled edges, and with the solved poses");
    follow(shell_.models(), this, [&document, action, keeps_poses] {
      action->setEnabled(isCleaned(document) &&
                         (!keeps_poses || cleanedFormat(document).can.writes_rotations));
    });
    return action;
  }

  void add(const Format& format, bool needs_result) {
    const Document& document = shell_.models().document;
    // What is on show when the user asks is what is written, though a solve goes on behind the dialog.
    QAction* action = menu_->addAction(toQString(format.title) + "…", this, [this, &document, &format] {
      const ExportWork work = exportOf(shell_.models(), format);
      const QString near = document.origin().synth ? "synthetic" : suggestedPath(document);
      save(askOutputPath(&shell_.window(), "Export " + toQString(format.title), format, near), work);
    });
    action->setObjectName("export_" + toQString(format.name));
    follow(shell_.models(), this, [&document, &format, action, needs_result] {
      // What a robust solve rejects is known only at its end.
      const bool is_ready =
          document.result() || !(needs_result || (format.can.writes_graph && document.settings().robust));
      action->setEnabled(document.problem() && is_ready &&
                         (!document.problem()->hasOnlyPairs() || format.can.holds_only_pairs) &&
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
  std::list<Job> jobs_;
};

}  // namespace

QAction& addExports(Shell& shell) {
  return (new Exports(shell))->saveCleanedCopy();
}

}  // namespace rotascope::ui
