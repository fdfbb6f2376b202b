#include "ui/features/display/display.h"

#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QScrollArea>
#include <QSlider>
#include <array>
#include <cmath>

#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

/// An option that is on or off, as an action and a check box.
struct Switch {
  const char* name;
  const char* text;
  const char* explanation;
  const char* shortcut;
  bool ViewOptions::*option;
  /// Whether the open scene has anything for it to show.
  bool (*applies)(const Scene&, const DocumentModels&) = [](const Scene&, const DocumentModels&) {
    return true;
  };
};

constexpr std::array kDisplaySwitches{
    Switch{"labels", "Camera &Labels", "Names or ids, wherever there is room.", "Ctrl+L",
           &ViewOptions::labels},
    Switch{"isolate", "&Isolate the Selection", "Shows only the selection and its neighbours.", "Ctrl+I",
           &ViewOptions::isolate},
    Switch{"all_edges", "&All Edges", "Draws a dense graph without thinning it. This can be slow.", "",
           &ViewOptions::all_edges},
    Switch{"reference", "&Reference Frustums", "The reference rotations, in green.", "",
           &ViewOptions::reference,
           [](const Scene& scene, const DocumentModels&) { return !scene.reference_rotations.empty(); }},
    Switch{"points", "&Points",
           "A model's, with the given positions. With positions from translations, those triangulated from "
           "the file's matches or tracks.",
           "", &ViewOptions::points,
           [](const Scene& scene, const DocumentModels& models) {
             return !scene.points.empty() || models.view.tracks();
           }},
    Switch{"photographs", "P&hotographs", "In the frustums that are large enough on screen.", "",
           &ViewOptions::photographs,
           [](const Scene&, const DocumentModels& models) { return !models.photographs.folder().isEmpty(); }},
};

QCheckBox* addSwitch(Shell& shell, const Switch& entry) {
  DocumentModels& models = shell.models();
  const auto flip = [&models, entry] {
    models.view.set(entry.option, !(models.view.options().*entry.option));
  };
  QAction* action = shell.addAction(MenuSection::ViewShow, entry.name, entry.text, flip);
  action->setCheckable(true);
  action->setShortcut(QKeySequence(entry.shortcut));
  action->setStatusTip(entry.explanation);
  const QString words = QString(entry.text).remove('&');
  auto* box = new QCheckBox(words.left(1) + words.mid(1).toLower());
  box->setToolTip(toToolTip(entry.explanation));
  QObject::connect(box, &QCheckBox::clicked, flip);
  follow(models, box, [&models, entry, action, box] {
    const std::shared_ptr<const Problem>& problem = models.document.problem();
    const bool applies = problem && entry.applies(problem->scene(), models);
    action->setEnabled(applies);
    action->setChecked(applies && models.view.options().*entry.option);
    box->setEnabled(applies);
    box->setChecked(action->isChecked());
  });
  return box;
}

}  // namespace

void addDisplayPanel(Shell& shell) {
  constexpr double kStopsPerDoubling = 8;
  DocumentModels& models = shell.models();
  ViewState& state = models.view;
  auto* panel = new QScrollArea;
  QFormLayout& form = *makeForm(*panel);
  QComboBox* colouring = makeCombo("camera_colouring", allChoices<CameraColouring>(choiceOf));
  QLabel* description = makeRemark();
  auto* size = new QSlider(Qt::Horizontal);
  size->setRange(-20, 20);
  auto* threshold = new NumberBox("threshold", 0, 180, "°");
  addField(form, "Camera colour", colouring, "What the colour of each frustum stands for.");
  form.addRow(description);
  addField(form, "Frustum size", size, "How large the cameras are drawn.");
  addField(form, "Hide edges under", threshold, "Edges with a smaller residual are not drawn.");
  form.addRow(makeRule());
  for (const Switch& entry : kDisplaySwitches) form.addRow(addSwitch(shell, entry));

  QObject::connect(colouring, &QComboBox::activated, [&state](int k) {
    state.set(&ViewOptions::camera_colouring, static_cast<CameraColouring>(k));
  });
  QObject::connect(size, &QSlider::valueChanged, [&state](int stop) {
    state.set(&ViewOptions::frustum_size, std::exp2(stop / kStopsPerDoubling));
  });
  QObject::connect(threshold, &NumberBox::valueChanged,
                   [&state](double deg) { state.set(&ViewOptions::threshold_rad, toRadians(deg)); });
  follow(models, panel, [=, &models] {
    const ViewOptions& options = models.view.options();
    const std::shared_ptr<const Problem>& problem = models.document.problem();
    const bool has_residuals = problem && problem->isSolvable();
    for (const CameraColouring needs_residuals :
         {CameraColouring::WorstResidual, CameraColouring::CriticalShare, CameraColouring::Health,
          CameraColouring::Uncertainty})
      setChoiceEnabled(*colouring, static_cast<int>(needs_residuals), has_residuals);
    if (models.document.settings().poses)
      setChoiceEnabled(*colouring, static_cast<int>(CameraColouring::CriticalShare), false);
    setChoiceEnabled(*colouring, static_cast<int>(CameraColouring::PositionUncertainty),
                     models.document.settings().poses);
    setChoiceEnabled(*colouring, static_cast<int>(CameraColouring::Robot),
                     problem && !problem->robots.empty());
    threshold->setEnabled(has_residuals);
    setChoiceEnabled(*colouring, static_cast<int>(CameraColouring::ReferenceError),
                     problem && !problem->hasOnlyPairs() && !problem->scene().reference_rotations.empty());
    setChoiceEnabled(*colouring, static_cast<int>(CameraColouring::Difference),
                     models.view.baseline() != nullptr);
    const CameraColouring shown = problem ? options.cameraColouringFor(*problem) : CameraColouring::Plain;
    colouring->setCurrentIndex(static_cast<int>(shown));
    description->setText(toRichText(choiceOf(shown).description));
    const QSignalBlocker quiet(size);
    size->setValue(qRound(kStopsPerDoubling * std::log2(options.frustum_size)));
    threshold->showValue(toDegrees(options.threshold_rad));
  });
  shell.addPanel({.id = "display",
                  .title = "Display",
                  .widget = panel,
                  .button_tip = "Camera colours, labels and filters"});
}

}  // namespace rotascope::ui
