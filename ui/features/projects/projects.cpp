#include "ui/features/projects/projects.h"

#include <poll.h>
#include <unistd.h>

#include <QAction>
#include <QCoreApplication>
#include <QDateTime>
#include <QFileInfo>
#include <QJsonArray>
#include <QJsonDocument>
#include <QMainWindow>
#include <QMessageBox>
#include <QPushButton>
#include <exception>

#include "rotascope/scene/source_file.h"
#include "rotascope/support/cancellation.h"
#include "ui/dialogs/saving.h"
#include "ui/features/projects/recovery.h"
#include "ui/shell/file_opener.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// The parts of a project that the user can change and would miss.
struct Work {
  std::vector<Edit> edits;
  std::weak_ptr<const Scene> base;
  SolveSettings settings;

  static Work of(const Document& document) {
    return {document.problem()->edits, document.problem()->base, document.settings()};
  }
};

LoadedProject loadFromStandardInput(const std::stop_token& stop) {
  const std::filesystem::path path = "/dev/stdin";
  // A read cannot be cancelled, so a pipe that stays silent would keep the program from ending.
  constexpr int kPollMilliseconds = 50;
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  std::error_code unknown;
  while (std::filesystem::is_fifo(path, unknown) && poll(&input, 1, kPollMilliseconds) == 0)
    throwIfStopped(stop);
  try {
    return loadProject(path, stop);
  } catch (const InputError& error) {
    throw InputError("standard input", error.cause());
  }
}

/// For a project that another program wrote, and that so has no view. Its rotations are turned as a whole to
/// fit the scene's positions, as a solve in the window would leave them. Returns the view.
QJsonObject prepareToShow(Project& project) {
  if (project.solution) {
    const EditedScene edited = applyEdits(project.base, project.edits, project.settings.weights);
    turnTo(edited.scene(), inSceneFrame(edited.scene(), project.solution->world_from_camera),
           *project.solution);
  }
  if (!project.base.source) return {};
  return {{"match_file", toQString(project.base.source->colmap.database)}};
}

/// Ties the document to its project file, and sees that no work is lost unasked.
class ProjectController : public QObject {
 public:
  explicit ProjectController(Shell& shell)
      : QObject(&shell.window()),
        shell_(shell),
        document_(shell.models().document),
        folder_(shell.dataFolder() + "/recovery"),
        recovery_(std::make_unique<RecoveryFile>(folder_, shell.models().jobs, recoveryFailure())),
        save_job_(shell.models().jobs) {
    QAction* save = shell.addAction(MenuSection::FileSave, "save_project", "&Save Project",
                                    [this] { this->save(path_); });
    QAction* save_as = shell.addAction(MenuSection::FileSave, "save_project_as", "Save Project &As…",
                                       [this] { this->save({}); });
    save->setShortcut(QKeySequence::Save);
    save_as->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_S);
    follow(shell.models(), this, [=, this] {
      for (QAction* action : {save, save_as}) action->setEnabled(document_.problem() != nullptr);
    });
    shell.addFileType(toQString(kProjectSuffix), [this](const QString& path) {
      const Origin origin{path == kStandardInput ? QString() : QFileInfo(path).absoluteFilePath()};
      open(path, origin, [this] { path_ = document_.origin().path; });
    });
    document_.addGuard([this] { return mayDiscard(); });
    connect(&document_, &Document::opened, this, [this] {
      path_.clear();
      saved_ = Work::of(document_);
      ++opening_;
      trackChanges();
    });
    // Queued, so that a scene that has just opened is not taken for an edit of the last one.
    for (const auto signal : {&Document::problemChanged, &Document::settingsChanged}) {
      connect(&document_, signal, this, &ProjectController::trackChanges, Qt::QueuedConnection);
    }
    QMetaObject::invokeMethod(this, &ProjectController::offerRecovery, Qt::QueuedConnection);
  }

  /// The user has been asked by now, unless an exception is ending the program.
  ~ProjectController() override {
    if (std::uncaught_exceptions() == 0) recovery_->remove();
  }

 private:
  Job::Failure recoveryFailure() {
    return [this](const QString& message) {
      shell_.models().notices.post({Tone::Caution, "Unsaved edits would not survive a crash: " + message});
    };
  }

  /// Somebody who only looks at a graph is not asked about each setting. In a project those are kept too.
  bool modified() const {
    if (!document_.problem()) return false;
    if (!saved_ || document_.problem()->edits != saved_->edits) return true;
    return !path_.isEmpty() &&
           (document_.problem()->base != saved_->base.lock() || document_.settings() != saved_->settings);
  }

  /// The present work. The copying is left to whichever thread calls the result.
  std::function<Project()> snapshot() const {
    const DocumentModels& models = shell_.models();
    QJsonObject view = models.view.toJson();
    view["image_folder"] = models.photographs.folder();
    view["match_file"] = models.photographs.matchFile();
    QJsonArray warnings;
    for (const std::string& warning : document_.problem()->source.warnings)
      warnings.append(toQString(warning));
    view["warnings"] = warnings;
    return [problem = document_.problem(), result = document_.result(), settings = document_.settings(), view,
            run = document_.timeline().run()] {
      QJsonObject window = view;
      if (result) window["run"] = runToJson(run);
      Project project = projectOf(*problem, result.get());
      project.settings = settings;
      project.settings.weights = problem->weights;
      project.view = QJsonDocument(window).toJson(QJsonDocument::Compact).toStdString();
      return project;
    };
  }

  void trackChanges() {
    shell_.window().setWindowModified(modified());
    if (modified()) {
      recovery_->keep(snapshot());
    } else {
      recovery_->remove();
    }
  }

  bool open(const QString& path, const Origin& origin, const std::function<void()>& then) {
    const auto view = std::make_shared<QJsonObject>();
    const auto load = [path, origin, view](const JobContext& context) {
      auto [project, warnings] = path == kStandardInput ? loadFromStandardInput(context.stop())
                                                        : loadProject(toPath(path), context.stop());
      *view = project.view.empty()
                  ? prepareToShow(project)
                  : QJsonDocument::fromJson(QByteArray::fromStdString(project.view)).object();
      Contents contents{.input = inputFrom(std::move(project.base), std::move(project.edits)),
                        .origin = origin,
                        .settings = project.settings,

                        .solution = std::move(project.solution),
                        .run = runFromJson(view->value("run").toObject())};
      for (const QJsonValue warning : view->value("warnings").toArray()) {
        contents.input.source.warnings.push_back(warning.toString().toStdString());
        contents.notices.push_back({Tone::Caution, warning.toString()});
      }
      for (const std::string& warning : warnings)
        contents.notices.push_back({Tone::Caution, toQString(warning)});
      return contents;
    };
    return document_.open("Opening the project and checking its verdict…", load, [this, view, then] {
      shell_.models().view.fromJson(*view);
      // On another machine the files may be elsewhere, and perhaps beside the project.
      Photographs& photographs = shell_.models().photographs;
      const QString folder = view->value("image_folder").toString();
      const QString match_file = view->value("match_file").toString();
      if (QFileInfo(folder).isDir()) photographs.setFolder(folder);
      if (QFileInfo(match_file).isFile()) photographs.setMatchFile(match_file);
      then();
    });
  }

  /// Asks for a path if none is given.
  void save(QString path) {
    if (path.isEmpty()) {
      path = askSavePath(&shell_.window(), "Save the Project", suggestedPath(document_),
                         toQString(kProjectSuffix.substr(1)));
    }
    if (path.isEmpty()) return;
    if (!isProjectName(path.toStdString())) {
      shell_.models().notices.error("Nothing was saved: a project's name must end in " +
                                    toQString(kProjectSuffix));
      return;
    }
    awaitSave();
    const auto work = [path, project = snapshot()](const JobContext&) {
      saveProject(toPath(path), project());
      return path;
    };
    save_job_.start("Saving the project…", work,
                    [this, kept = Work::of(document_), opening = opening_](const QString& saved) {
                      shell_.rememberFile(saved);
                      emit shell_.models().notices.remarked("Saved " + saved);
                      if (opening != opening_) return;
                      path_ = saved;
                      saved_ = kept;
                      trackChanges();
                    });
  }

  /// The window keeps drawing meanwhile.
  void awaitSave() const {
    while (save_job_.running()) {
      QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents | QEventLoop::ExcludeUserInputEvents);
    }
  }

  bool mayDiscard() {
    awaitSave();
    if (!modified()) return true;
    QMessageBox question(
        QMessageBox::Warning, "Unsaved Changes",
        path_.isEmpty() ? "Save the edits as a project first?" : "Save the changes to the project first?",
        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &shell_.window());
    question.setObjectName("unsaved_edits");
    question.button(QMessageBox::Discard)->setText("&Discard Them");
    question.setDefaultButton(QMessageBox::Save);
    const int answer = question.exec();
    if (answer != QMessageBox::Save) return answer == QMessageBox::Discard;
    save(path_);
    awaitSave();
    return !modified();
  }

  void offerRecovery() {
    orphan_ = RecoveryFile::findOrphan(folder_, shell_.models().jobs, recoveryFailure());
    if (!orphan_) return;
    const QString time = QFileInfo(orphan_->path()).lastModified().toString("yyyy-MM-dd, hh:mm");
    auto* question = new QMessageBox(QMessageBox::Question, "Recover Edits",
                                     "Rotascope ended with unsaved edits, last changed on " + time + ".",
                                     QMessageBox::NoButton, &shell_.window());
    question->setObjectName("recover_edits");
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* recover = question->addButton("&Recover Them", QMessageBox::AcceptRole);
    const QPushButton* discard = question->addButton("&Discard Them", QMessageBox::DestructiveRole);
    question->addButton("Ask Me &Next Time", QMessageBox::RejectRole);
    question->setDefaultButton(recover);
    connect(discard, &QPushButton::clicked, this, [this] { orphan_->remove(); });
    connect(recover, &QPushButton::clicked, this, [this] {
      open(orphan_->path(), {}, [this] {
        // The file stays, as this window's own, until the edits are saved or discarded.
        recovery_ = std::move(orphan_);
        saved_.reset();
        trackChanges();
      });
    });
    question->open();
  }

  Shell& shell_;
  Document& document_;
  QString folder_;
  /// Empty until the scene is saved as a project, unless it was opened from one.
  QString path_;
  /// What is safe in a file. Empty after a recovery, when nothing is.
  std::optional<Work> saved_;
  /// Counts scenes, so that a save that ends late is not credited to the next one.
  int opening_ = 0;
  std::unique_ptr<RecoveryFile> recovery_;
  std::unique_ptr<RecoveryFile> orphan_;
  Job save_job_;
};

}  // namespace

void addProjects(Shell& shell) {
  new ProjectController(shell);
}

}  // namespace rotascope::ui
