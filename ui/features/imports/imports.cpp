#include "ui/features/imports/imports.h"

#include <QAction>
#include <QDropEvent>
#include <QFileDialog>
#include <QFileInfo>
#include <QMainWindow>
#include <QMessageBox>
#include <QMimeData>
#include <QPushButton>
#include <utility>

#include "rotascope/io/model.h"
#include "rotascope/scene/alignment.h"
#include "ui/dialogs/choosing.h"
#include "ui/document/opening.h"
#include "ui/features/imports/open_dialog.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// A changed base scene, and what to do once the document has taken it.
struct SceneUpdate {
  std::shared_ptr<const Scene> base;
  std::vector<std::string> warnings;
  std::optional<ConventionHint> convention;
  bool has_calibrations = false;
  /// For the edited scene: a start, or a solution to certify.
  Rotations rotations;
  /// Comes first, where a solution covers only some components: it disables the others.
  std::optional<Edit> restriction;
};

SceneUpdate readModel(const Problem& problem, const QString& path, ModelRole role,
                      const JobContext& context) {
  const auto progress = [&](std::string_view /*stage*/, std::optional<double> fraction) {
    context.report({}, fraction);
  };
  const Model model = loadModel(toPath(path), {}, progress, context.stop());
  const Input attached = withModel(problem, model, role);
  const std::vector<std::string>& warnings = attached.source.warnings;
  SceneUpdate update{attached.base,
                     {warnings.begin() + std::ssize(problem.source.warnings), warnings.end()},
                     checkConvention(*attached.base, context.stop()),
                     !model.cameras.intrinsics.empty()};
  if (role == ModelRole::Reference) return update;
  if (attached.edits.size() > problem.edits.size()) {
    update.restriction = attached.edits.back();
    update.warnings.back() += " Undo brings them back.";
  }
  const Scene& edited = attached.scene();
  update.rotations = role == ModelRole::Solution ? completeFileRotations(edited, model.path)
                                                 : completeRotations(edited.graph, edited.file_rotations);
  if (!edited.reference_rotations.empty()) update.rotations = inSceneFrame(edited, update.rotations);
  return update;
}

struct Dropped {
  /// Also projects, and whatever is not understood.
  QStringList graphs;
  QStringList models;
};

Dropped sortDropped(const QStringList& paths, const std::stop_token& stop) {
  Dropped dropped;
  for (const QString& path : paths)
    (holdsOnlyCameras(toPath(path), stop) ? dropped.models : dropped.graphs) << path;
  return dropped;
}

class Imports : public QObject {
 public:
  explicit Imports(Shell& shell)
      : QObject(&shell.window()),
        shell_(shell),
        document_(shell.models().document),
        notices_(shell.models().notices),
        job_(shell.models().jobs) {
    QAction* open = shell.addAction(MenuSection::FileOpen, "open_with_options", "Open &With Options…",
                                    [this] { openWithOptions(); });
    open->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_O);
    open->setStatusTip(
        "Choose the format, the edges' convention and a reference, or read the present file anew");

    const auto add = [&](const char* name, const char* text, const char* tip,
                         const std::function<void()>& triggered, bool needs_measurements = true) {
      QAction* action = shell.addAction(MenuSection::FileImport, name, text, triggered);
      action->setStatusTip(tip);
      follow(shell.models(), this, [=, this] {
        action->setEnabled(hasGraph() && !(needs_measurements && document_.problem()->hasOnlyPairs()));
      });
    };
    QAction* merge =
        shell.addAction(MenuSection::FileImport, "merge_graphs", "Merge Wit&h…", [this] { askToMerge(); });
    merge->setStatusTip("Join further pose graphs to this one, such as other robots'");
    follow(shell.models(), this,
           [this, merge] { merge->setEnabled(hasGraph() && document_.origin().load_options.has_value()); });
    add(
        "load_reference", "Load Re&ference…",
        "Compare with trusted rotations, such as a COLMAP model, and draw its points",
        [this] { ask("Load a Reference", ModelRole::Reference); }, false);
    add("load_start", "Solve From Ro&tations…", "Start the solver from the rotations in a file",
        [this] { ask("Load Rotations to Start From", ModelRole::Start); });
    add("load_solution", "&Certify Rotations…", "Judge another program's rotations without moving them",
        [this] { ask("Load Rotations to Certify", ModelRole::Solution); });
    add("transpose_edges", "Transpose the Ed&ges", "Read each edge the other way round; again to go back",
        [this] { transpose(); });

    connect(&document_, &Document::opened, this, [this] {
      job_.cancel();
      // A project cannot be read as a reference.
      if (!hasGraph() && document_.origin().load_options) offerGraphForModel();
    });
    shell.window().setAcceptDrops(true);
    shell.window().installEventFilter(this);
  }

 private:
  bool hasGraph() const { return document_.problem() && document_.problem()->base->graph.edgeCount() > 0; }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() != QEvent::DragEnter && event->type() != QEvent::Drop) return false;
    auto& drop = static_cast<QDropEvent&>(*event);
    QStringList paths;
    for (const QUrl& url : drop.mimeData()->urls()) {
      if (url.isLocalFile()) paths << url.toLocalFile();
    }
    if (paths.empty()) return false;
    // A move would let the file manager delete the files.
    drop.setDropAction(Qt::CopyAction);
    drop.accept();
    if (event->type() == QEvent::DragEnter) return true;
    job_.start(
        {}, [paths](const JobContext& context) { return sortDropped(paths, context.stop()); },
        [this](const Dropped& dropped) {
          // Opening may ask a question, which a job's delivery must not wait for.
          QMetaObject::invokeMethod(
              this, [this, dropped] { take(dropped); }, Qt::QueuedConnection);
        });
    return true;
  }

  void take(const Dropped& dropped) {
    const auto& [graphs, models] = dropped;
    if (graphs.empty()) return hasGraph() ? offerRoles(models[0]) : shell_.openFile(models[0]);
    if (graphs.size() == 1 && models.empty()) return shell_.openFile(graphs[0]);
    LoadOptions options{.reference = toPath(models.value(0))};
    for (const QString& path : graphs.mid(1)) options.merge.push_back(toPath(path));
    openGraphFile(document_, graphs[0], options);
  }

  void offerRoles(const QString& path) {
    auto* question = new QMessageBox(QMessageBox::Question, "Use These Rotations",
                                     QFileInfo(QDir::cleanPath(path)).fileName() +
                                         " has cameras and no edges. What is it to the open graph?",
                                     QMessageBox::Cancel, &shell_.window());
    question->setObjectName("dropped_model");
    question->setTextFormat(Qt::PlainText);
    question->setAttribute(Qt::WA_DeleteOnClose);
    const auto offer = [&](const char* text, const std::function<void()>& chosen) {
      QPushButton* button = question->addButton(text, QMessageBox::AcceptRole);
      connect(button, &QPushButton::clicked, this, chosen, Qt::QueuedConnection);
      return button;
    };
    question->setDefaultButton(offer("A &Reference", [this, path] { load(path, ModelRole::Reference); }));
    if (!document_.problem()->hasOnlyPairs()) {
      offer("A &Start", [this, path] { load(path, ModelRole::Start); });
      offer("A Solution to Cer&tify", [this, path] { load(path, ModelRole::Solution); });
    }
    offer("&Open It Alone", [this, path] { shell_.openFile(path); });
    question->open();
  }

  void offerGraphForModel() {
    const auto open = [this, model = document_.origin().path] {
      const QString path =
          askInputPath(&shell_.window(), "Open a Camera Graph", &FormatAbilities::reads_graph, model);
      if (!path.isEmpty()) openGraphFile(document_, path, {.reference = toPath(model)});
    };
    notices_.post({Tone::Neutral,
                   "This file has cameras and no edges. It can be the reference of a camera graph.",
                   "Open Its Graph…", open});
  }

  void askToMerge() {
    const Origin origin = document_.origin();
    const QStringList paths = QFileDialog::getOpenFileNames(
        &shell_.window(), "Merge With Pose Graphs", QFileInfo(origin.path).path(),
        "Pose graphs (*.g2o *.graph *.pyfg *.txt *.gz);;All files (*)");
    if (paths.empty()) return;
    LoadOptions options = origin.load_options.value_or(LoadOptions());
    for (const QString& path : paths) options.merge.push_back(toPath(path));
    openGraphFile(document_, origin.path, options, document_.settings());
  }

  void openWithOptions() {
    const Origin& origin = document_.origin();
    OpenDialog dialog(&shell_.window(), origin.load_options ? origin.path : QString(),
                      origin.load_options.value_or(LoadOptions()));
    if (dialog.exec() == QDialog::Accepted) openGraphFile(document_, dialog.path(), dialog.options());
  }

  void ask(const QString& title, ModelRole role) {
    const QString path =
        askInputPath(&shell_.window(), title, &FormatAbilities::reads_rotations, document_.origin().path);
    if (!path.isEmpty()) load(path, role);
  }

  void load(const QString& path, ModelRole role) {
    const std::shared_ptr<const Problem> problem = document_.problem();
    job_.start(
        "Reading " + QFileInfo(path).fileName() + "…",
        [=](const JobContext& context) { return readModel(*problem, path, role, context); },
        [=, this](const SceneUpdate& update) {
          if (document_.problem() != problem) return load(path, role);
          std::optional<LoadOptions> options = document_.origin().load_options;
          if (options && role == ModelRole::Reference) {
            options->reference = toPath(path);
            // Edges that rest on guessed focal lengths are estimated again, unless the user declines.
            const Origin origin = document_.origin();
            if (problem->hints.guessed_focal_lengths && update.has_calibrations &&
                openGraphFile(document_, origin.path, *options, document_.settings()))
              return;
          }
          amend(update, options, [this, role, rotations = update.rotations] { use(rotations, role); });
        });
  }

  void transpose() {
    const std::shared_ptr<const Scene> old = document_.problem()->base;
    job_.start(
        "Transposing the edges…",
        [old](const JobContext& context) {
          auto base = std::make_shared<Scene>(*old);
          transposeEdges(*base);
          return SceneUpdate{.base = base, .convention = checkConvention(*base, context.stop())};
        },
        [this, old](const SceneUpdate& update) {
          if (document_.problem()->base != old) return transpose();
          std::optional<LoadOptions> options = document_.origin().load_options;
          if (options) options->transposed = !options->transposed;
          amend(update, options);
          emit notices_.remarked("Transposed the edges");
        });
  }

  void amend(const SceneUpdate& update, const std::optional<LoadOptions>& options,
             std::function<void()> then = {}) {
    // What was said of the convention no longer holds, or is about to be said anew.
    notices_.withdraw(&Notice::action_label, kTransposeLabel);
    for (const std::string& warning : update.warnings) notices_.post({Tone::Caution, toQString(warning)});
    if (update.convention) {
      notices_.post(
          {Tone::Caution, toQString(update.convention->message()), kTransposeLabel, [this] { transpose(); }});
    }
    if (update.restriction) document_.applyEdit(*update.restriction);
    document_.amendBase(update.base, options, std::move(then));
  }

  void use(Rotations rotations, ModelRole role) {
    // A reference brings none, and an edit may have come between.
    if (rotations.size() != document_.problem()->graph().cameraCount()) return;
    if (role == ModelRole::Solution) return document_.judge(std::move(rotations));
    SolveSettings settings = document_.settings();
    settings.start = Start::Given;
    document_.setSettings(settings);
    document_.solve(std::move(rotations));
  }

  Shell& shell_;
  Document& document_;
  Notices& notices_;
  Job job_;
};

}  // namespace

void addImports(Shell& shell) {
  new Imports(shell);
}

}  // namespace rotascope::ui
