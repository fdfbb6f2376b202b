#include "ui/features/imports/imports.h"

#include <QAction>
#include <QFileInfo>
#include <QMainWindow>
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
};

SceneUpdate withModel(const Problem& problem, const QString& path, ModelRole role,
                      const JobContext& context) {
  const auto progress = [&](std::string_view /*stage*/, std::optional<double> fraction) {
    context.report({}, fraction);
  };
  const Model model = loadModel(toPath(path), {}, progress, context.stop());
  auto base = std::make_shared<Scene>(*problem.base);
  // A solution need only cover the cameras that the edits have left.
  SceneUpdate update{base, attachModel(*base, model, role == ModelRole::Solution ? ModelRole::Start : role),
                     checkConvention(*base, context.stop()), !model.cameras.intrinsics.empty()};
  if (role == ModelRole::Reference) return update;
  const Scene edited = applyEdits(*base, problem.edits, problem.weights).scene;
  update.rotations = role == ModelRole::Solution ? completeFileRotations(edited, model.path)
                                                 : completeRotations(edited.graph, edited.file_rotations);
  if (!edited.reference_rotations.empty()) update.rotations = inSceneFrame(edited, update.rotations);
  return update;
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
                         const std::function<void()>& triggered) {
      QAction* action = shell.addAction(MenuSection::FileImport, name, text, triggered);
      action->setStatusTip(tip);
      follow(shell.models(), this, [this, action] { action->setEnabled(document_.problem() != nullptr); });
    };
    add("load_reference", "Load Re&ference…",
        "Compare with trusted rotations, such as a COLMAP model, and draw its points",
        [this] { ask("Load a Reference", ModelRole::Reference); });
    add("load_start", "Solve From Ro&tations…", "Start the solver from the rotations in a file",
        [this] { ask("Load Rotations to Start From", ModelRole::Start); });
    add("load_solution", "&Certify Rotations…", "Judge another program's rotations without moving them",
        [this] { ask("Load Rotations to Certify", ModelRole::Solution); });
    add("transpose_edges", "Transpose the Ed&ges", "Read each edge the other way round; again to go back",
        [this] { transpose(); });

    connect(&document_, &Document::opened, this, [this] { job_.cancel(); });
  }

 private:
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
        [=](const JobContext& context) { return withModel(*problem, path, role, context); },
        [=, this](const SceneUpdate& update) {
          if (document_.problem() != problem) return load(path, role);
          std::optional<LoadOptions> options = document_.origin().load_options;
          if (options && role == ModelRole::Reference) {
            options->reference = toPath(path);
            // Edges that rest on guessed focal lengths are estimated again, unless the user declines.
            const Origin origin = document_.origin();
            if (origin.guessed_focal_lengths && update.has_calibrations &&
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
