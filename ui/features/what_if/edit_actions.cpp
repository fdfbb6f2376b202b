#include "ui/features/what_if/edit_actions.h"

#include <QAction>
#include <QLabel>
#include <QMainWindow>
#include <algorithm>

#include "ui/dialogs/buttons.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

struct NumberPrompt {
  QString title;
  QString explanation;
  QString label;
  double value = 0;
  double least = 0;
  double most = 0;
  QString unit;
  bool whole = false;
};

/// The edits as actions. Each acts on the selection, and is enabled only where it can.
class EditActions : public QObject {
 public:
  explicit EditActions(Shell& shell) : QObject(&shell.window()), shell_(shell), models_(shell.models()) {
    const auto has_edges = [](const Items& items) { return !items.edges.empty(); };
    const auto has_measurements = [this](const Items& items) {
      return !items.edges.empty() && !document().problem()->hasOnlyPairs();
    };
    QAction* edges =
        add("disable_edges", "Disable the &Edges", "Disable Edges", "Leave out the selected edges", has_edges,
            [this] { document().applyEdit(DisableEdges{selected().edges}); });
    QAction* cameras = add(
        "disable_cameras", "Disable the &Cameras", "Disable Cameras",
        "Leave out the selected cameras and their edges",
        [](const Items& items) { return !items.cameras.empty(); },
        [this] { document().applyEdit(DisableCameras{selected().cameras}); });
    add(
        "trust_edges", "&Trust the Edges", "Trust",
        "Vouch for the selected edges: they are never suspected or rejected",
        [this, has_measurements](const Items& items) {
          return has_measurements(items) && trustedAmong(items.edges) < items.edges.size();
        },
        [this] { document().applyEdit(TrustEdges{selected().edges}); });
    add(
        "untrust_edges", "&Stop Trusting the Edges", "Stop Trusting",
        "Let the selected edges be checked like any others",
        [this](const Items& items) { return trustedAmong(items.edges) > 0; },
        [this] {
          document().applyEdit(TrustEdges{selected().edges, false});
        });
    add("invert_edges", "&Invert the Edges", "Invert", "Exchange the two cameras of each selected edge",
        has_measurements, [this] { document().applyEdit(InvertEdges{selected().edges}); });
    add("change_weight", "Change the &Weight…", "Change Weight…", "Give the selected edges another weight",
        has_edges, [this] { changeWeight(); });
    add("corrupt_edges", "Corru&pt the Edges…", "Corrupt…", "Turn the selected measurements by an angle",
        has_measurements, [this] { corrupt(); });
    add(
        "add_edge", "&Add an Edge…", "Add Edge…",
        "Simulate a measurement between two selected cameras. It needs their reference rotations, which "
        "every synthetic scene has.",
        [this](const Items& items) { return items.cameras.size() == 2 && haveReference(items.cameras); },
        [this] { addEdge(); });
    add(
        "keep_component", "Keep One C&omponent", "Keep Component",
        "Keep the component of the selection, or else the largest",
        [this](const Items&) { return document().problem()->bounds->components.size() > 1; },
        [this] { keepComponent(); });
    add(
        "keep_core", "Keep the &k-Core…", "Keep k-Core…", "Leave out cameras until each has at least k edges",
        [this](const Items&) { return document().problem()->graph().edgeCount() > 0; },
        [this] { keepCore(); });

    // A finding selects an edge with its cameras, and the key should then take the lesser step.
    follow(models_, this, [=, this] {
      const bool for_edges = !models_.selection.items().edges.empty();
      (for_edges ? cameras : edges)->setShortcut({});
      (for_edges ? edges : cameras)->setShortcut(QKeySequence(Qt::Key_Delete));
    });
  }

  const std::vector<QAction*>& all() const { return actions_; }

 private:
  Document& document() const { return models_.document; }
  Items selected() const { return models_.selection.baseItems(); }

  QAction* add(const QString& name, const QString& text, const QString& button_text, const QString& tip,
               const std::function<bool(const Items&)>& possible, std::function<void()> triggered) {
    QAction* action = shell_.addAction(MenuSection::EditWhatIf, name, text, std::move(triggered));
    action->setIconText(button_text);
    action->setToolTip(toToolTip(tip));
    follow(models_, action,
           [=, this] { action->setEnabled(document().problem() && possible(models_.selection.items())); });
    return actions_.emplace_back(action);
  }

  std::size_t trustedAmong(const std::vector<EdgeIndex>& edges) const {
    return std::ranges::count_if(document().problem()->scene().trusted_edges,
                                 [&](EdgeIndex e) { return std::ranges::binary_search(edges, e); });
  }

  bool haveReference(const std::vector<CameraIndex>& cameras) const {
    const PartialRotations& reference = document().problem()->scene().reference_rotations;
    return !reference.empty() &&
           std::ranges::all_of(cameras, [&](CameraIndex k) { return reference[k].has_value(); });
  }

  /// Applies the edit that `make` gives for the answer, unless the scene changed while the user thought.
  void ask(const NumberPrompt& prompt, const std::function<Edit(double)>& make) {
    const std::shared_ptr<const Problem> asked_of = document().problem();
    QDialog dialog(&shell_.window());
    dialog.setObjectName("edit_question");
    dialog.setWindowTitle(prompt.title);
    dialog.setMinimumWidth(22 * dialog.fontMetrics().height());
    auto* form = new QFormLayout(&dialog);
    auto* box = new NumberBox("answer", prompt.least, prompt.most, prompt.unit);
    if (prompt.whole) box->setDecimals(0);
    box->setValue(prompt.value);
    box->selectAll();

    form->addRow(makeRemark(prompt.explanation));
    form->addRow(prompt.label, box);
    addButtons(dialog, *form);
    if (dialog.exec() != QDialog::Accepted || document().problem() != asked_of) return;
    box->interpretText();
    document().applyEdit(make(box->value()));
  }

  /// Differs from edit to edit, so that two do not draw the same axis.
  std::uint64_t nextSeed() const { return document().problem()->edits.size() + 1; }

  void changeWeight() {
    const double weight = document().problem()->graph().edges()[models_.selection.items().edges[0]].weight;
    ask({"Change the Weight", "An edge of weight 2 counts as two measurements.", "&Weight", weight, 1e-9,
         1e12},
        [edges = selected().edges](double answer) {
          return SetWeight{edges, answer};
        });
  }

  void corrupt() {
    ask({"Corrupt the Edges", "Each selected measurement is turned about a random axis.", "&Angle", 30, 0,
         180, "°"},
        [this, edges = selected().edges](double degrees) {
          return CorruptEdges{edges, toRadians(degrees), nextSeed()};
        });
  }

  void addEdge() {
    const std::optional<SynthOptions>& synth = document().origin().synth;
    const double noise_rad =
        synth ? synth->noise_rad.value_or(generatorNamed(synth->kind).default_noise_rad) : 0;
    const CameraGraph& graph = document().problem()->graph();
    const double weight =
        document().problem()->weights == Weights::File ? graph.totalWeight() / graph.edgeCount() : 1;
    ask({"Add an Edge", "The measurement is simulated from the two reference rotations.", "&Noise",
         toDegrees(noise_rad), 0, 180, "°"},
        [this, weight, cameras = selected().cameras](double degrees) {
          return AddEdges{{{cameras[0], cameras[1]}}, toRadians(degrees), nextSeed(), weight};
        });
  }

  void keepComponent() {
    const Problem& problem = *document().problem();
    const Items& items = models_.selection.items();
    const std::vector<std::uint32_t>& component_of = problem.bounds->component_of;
    const std::size_t camera = !items.cameras.empty() ? items.cameras[0]
                               : !items.edges.empty()
                                   ? problem.graph().edges()[items.edges[0]].i
                                   : std::ranges::find(component_of, 0U) - component_of.begin();
    document().applyEdit(KeepComponent{problem.base_cameras[camera]});
  }

  void keepCore() {
    // The scene's own graph has unit weights, so its degrees count edges.
    const auto [fewest, most] = std::ranges::minmax(document().problem()->scene().graph.degrees());
    ask({"Keep the k-Core",
         QString("Cameras now have from %1 to %2 edges. They are left out until each has at least k.")
             .arg(fewest)
             .arg(most),
         "&k",
         fewest + 1,
         1,
         most,
         {},
         true},
        [](double k) { return KeepCore{static_cast<std::uint32_t>(k)}; });
  }

  Shell& shell_;
  DocumentModels& models_;
  std::vector<QAction*> actions_;
};

}  // namespace

std::vector<QAction*> addEditActions(Shell& shell) {
  return (new EditActions(shell))->all();
}

}  // namespace rotascope::ui
