#include <QAction>
#include <QFileInfo>
#include <QMainWindow>
#include <utility>

#include "rotascope/io/model.h"
#include "rotascope/scene/alignment.h"
#include "ui/document/opening.h"
#include "ui/files/choosing.h"
#include "ui/files/files.h"
#include "ui/files/open_dialog.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// A changed base scene, and what to do once the document has taken it.
struct Amendment {
  std::shared_ptr<const Scene> base;
  std::vector<std::string> warnings;
  std::optional<ConventionHint> convention;
  bool has_calibrations = false;
  /// For the edited scene: a start, or a solution to certify.
  Rotations rotations;
};

Amendment withModel(const Problem& problem, const QString& path, ModelRole role, const JobContext& context) {
  const auto progress = [&](std::string_view /*stage*/, std::optional<double> fraction) {
    context.report({}, fraction);
  };
  const Model model = loadModel(toPath(path), {}, progress, context.stop());
  auto base = std::make_shared<Scene>(*problem.base);
  // A solution need only cover the cameras that the edits have left.
  Amendment amendment{base, attachModel(*base, model, role == ModelRole::Solution ? ModelRole::Start : role),
                      checkConvention(*base, context.stop()), !model.cameras.intrinsics.empty()};
  if (role == ModelRole::Reference) return amendment;
  const Scene edited = applyEdits(*base, problem.edits, problem.weights).scene;
  amendment.rotations = role == ModelRole::Solution ? completeFileRotations(edited, model.path)
                                                    : completeRotations(edited.graph, edited.file_rotations);
  if (!edited.reference_rotations.empty()) amendment.rotations = inSceneFrame(edited, amendment.rotations);
  return amendment;
}

class Imports : public QObject {
 public:
  explicit Imports(Shell& shell)
      : QObject(&shell.window()),
        shell_(shell),
        document_(shell.workspace().document),
        notices_(shell.workspace().notices),
        job_(shell.workspace().jobs, [this](const QString& message) { notices_.error(message); }) {
    QAction* open = shell.addAction(MenuSection::FileOpen, "open_with_options", "Open &With Options…",
                                    [this] { openWithOptions(); });
    open->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_O);
    open->setStatusTip(
        "Choose the format, the edges' convention and a reference, or read the present file anew");

    const auto add = [&](const char* name, const char* text, const char* tip,
                         const std::function<void()>& triggered) {
      QAction* action = shell.addAction(MenuSection::FileImport, name, text, triggered);
      action->setStatusTip(tip);
      follow(shell.workspace(), this, [this, action] { action->setEnabled(document_.problem() != nullptr); });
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
    // Queued, since the document goes on to begin a solve of its own.
    connect(
        &document_, &Document::problemChanged, this, [this] { finishAmending(); }, Qt::QueuedConnection);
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
        [=, this](Amendment amendment) {
          if (document_.problem() != problem) return load(path, role);
          if (role == ModelRole::Reference && amendment.has_calibrations && reopenWithCalibrations(path))
            return;
          amend(std::move(amendment), role);
        });
  }

  /// Edges that rest on guessed focal lengths are estimated again. False if there are none, or the user
  /// declines.
  bool reopenWithCalibrations(const QString& model) {
    const Origin origin = document_.origin();
    if (!origin.guessed_focal_lengths || !origin.load_options) return false;
    LoadOptions options = *origin.load_options;
    options.reference = toPath(model);
    return openGraphFile(document_, origin.path, options, document_.settings());
  }

  void transpose() {
    const std::shared_ptr<const Scene> old = document_.problem()->base;
    job_.start(
        "Transposing the edges…",
        [old](const JobContext& context) {
          auto base = std::make_shared<Scene>(*old);
          transposeEdges(*base);
          return Amendment{.base = base, .convention = checkConvention(*base, context.stop())};
        },
        [this, old](Amendment amendment) {
          if (document_.problem()->base != old) return transpose();
          amend(std::move(amendment), ModelRole::Reference);
          emit notices_.remarked("Transposed the edges");
        });
  }

  void amend(Amendment amendment, ModelRole role) {
    // What was said of the convention no longer holds, or is about to be said anew.
    for (std::size_t k = notices_.all().size(); k-- > 0;) {
      if (notices_.all()[k].action_label == kTransposeLabel) notices_.dismiss(k);
    }
    for (const std::string& warning : amendment.warnings) notices_.post({Tone::Caution, toQString(warning)});
    if (amendment.convention) {
      notices_.post({Tone::Caution, toQString(amendment.convention->message()), kTransposeLabel,
                     [this] { transpose(); }});
    }
    document_.amendBase(amendment.base);
    pending_ = std::move(amendment);
    pending_role_ = role;
  }

  void finishAmending() {
    if (document_.problem()->base != pending_.base) return;
    Rotations rotations = std::exchange(pending_, {}).rotations;
    if (rotations.size() != document_.problem()->graph().cameraCount()) return;
    if (pending_role_ == ModelRole::Solution) return document_.judge(std::move(rotations));
    SolveSettings settings = document_.settings();
    settings.start = Start::Given;
    document_.setSettings(settings);
    document_.solve(std::move(rotations));
  }

  Shell& shell_;
  Document& document_;
  Notices& notices_;
  Job job_;
  Amendment pending_;
  ModelRole pending_role_ = ModelRole::Reference;
};

}  // namespace

void addImports(Shell& shell) {
  new Imports(shell);
}

}  // namespace rotascope::ui
