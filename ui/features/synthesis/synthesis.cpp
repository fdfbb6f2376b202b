#include "ui/features/synthesis/synthesis.h"

#include <QAction>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QSlider>
#include <QSpinBox>
#include <QTimer>
#include <limits>

#include "rotascope/synth/examples.h"
#include "rotascope/synth/synthetic_scene.h"
#include "ui/document/opening.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

constexpr const char* kOnGraphDescription =
    "Synthetic measurements on the pairs of the open graph. All else is synthetic too, the cameras' places "
    "included.";

QSpinBox* makeCountBox(const QString& name, int most) {
  auto* box = new QSpinBox;
  box->setObjectName(name);
  box->setRange(0, most);
  box->setKeyboardTracking(false);
  return box;
}

/// The box beside a slider that is fine near zero and coarse toward the box's maximum.
QWidget* withSlider(NumberBox* box) {
  constexpr int kStops = 60;
  auto* slider = new QSlider(Qt::Horizontal);
  slider->setObjectName(box->objectName() + "_slider");
  slider->setRange(0, kStops);
  slider->setFocusPolicy(Qt::NoFocus);
  QObject::connect(slider, &QSlider::valueChanged, box, [box](int stop) {
    box->setValue(QString::number(box->maximum() * std::pow(1.0 * stop / kStops, 3), 'g', 2).toDouble());
  });
  QObject::connect(box, &NumberBox::valueChanged, slider, [box, slider](double value) {
    const QSignalBlocker quiet(slider);
    if (!slider->isSliderDown()) slider->setValue(qRound(kStops * std::cbrt(value / box->maximum())));
  });
  auto* pair = new QWidget;
  auto* row = new QHBoxLayout(pair);
  row->setContentsMargins({});
  row->addWidget(slider, 1);
  row->addWidget(box);
  return pair;
}

class SynthesisPanel : public QScrollArea {
 public:
  explicit SynthesisPanel(Document& document) : document_(document), form_(makeForm(*this)) {
    for (const GeneratorInfo& info : generators())
      addChoice(*kind_, toQString(info.title), toQString(info.description));
    addChoice(*kind_, "On the open graph", kOnGraphDescription);
    generate_->setObjectName("generate");
    form_->addRow(kind_);
    form_->addRow(description_);
    addField(*form_, "Cameras", cameras_, "The number of cameras, n.");
    addField(*form_, "Links", links_, "How densely the cameras are tied.");
    addField(*form_, "Noise σ", withSlider(noise_),
             "Each measurement is turned about a random axis, by a normal angle of this deviation. The "
             "verdict gives the noise about one axis, which in 3D is σ / √3.");
    addField(*form_, "Outliers", withSlider(outliers_),
             "The share of edges, or of a robot's loop closures, that are false.");
    addField(*form_, "Wound turns", turns_,
             "Starts the solver from the truth, wound this many times too often around the scene.");
    addField(*form_, "Seed", seed_, "The same seed gives the same scene.");
    form_->addRow(generate_);

    // Dragging a slider should not begin a scene for every pixel.
    due_.setSingleShot(true);
    due_.setInterval(50);
    due_.callOnTimeout(this, &SynthesisPanel::generate);
    const auto changed = [this] {
      if (!showing_) due_.start();
    };
    for (QSpinBox* box : {cameras_, links_, turns_, seed_})
      connect(box, &QSpinBox::valueChanged, this, changed);
    for (NumberBox* box : {noise_, outliers_}) connect(box, &NumberBox::valueChanged, this, changed);
    connect(generate_, &QPushButton::clicked, this, &SynthesisPanel::generate);
    connect(kind_, &QComboBox::activated, this, [this](int k) {
      if (isOnGraph()) return simulateOnOpenGraph();
      showOptions({.kind = std::string(generators()[k].name), .seed = options().seed});
      generate();
    });
    connect(&document, &Document::opened, this, &SynthesisPanel::showOrigin);
    showOptions({});
  }

  void simulateOnOpenGraph() {
    pairs_ = nullptr;
    showOnGraph();
    generate();
  }

 private:
  bool isOnGraph() const { return kind_->currentIndex() == kind_->count() - 1; }

  SynthOptions options() const {
    const GeneratorInfo& info = generators()[kind_->currentIndex()];
    SynthOptions options{
        std::string(info.name), cameras_->value(),        toRadians(noise_->value()),
        links_->value(),        outliers_->value() / 100, static_cast<std::uint64_t>(seed_->value()),
        turns_->value()};
    if (info.links_label.empty()) options.links.reset();
    return options;
  }

  void generate() {
    SolveSettings settings = document_.settings();
    settings.weights = Weights::Unit;
    settings.poses = false;
    if (turns_->value() > 0 && !isOnGraph()) {
      settings.start = Start::Given;
    } else if (settings.start == Start::Given) {
      settings.start = Start::Default;
    }
    if (isOnGraph()) return generateOnGraph(settings);
    requested_ = options();
    if (openSynthetic(document_, options(), settings)) return;
    requested_.reset();
    showOrigin();
  }

  void generateOnGraph(const SolveSettings& settings) {
    const std::shared_ptr<const Problem>& problem = document_.problem();
    if (!problem || problem->graph().edgeCount() == 0) return;
    const auto pairs = pairs_ ? pairs_ : std::shared_ptr<const Scene>(problem, &problem->scene());
    const MeasurementOptions options{toRadians(noise_->value()), outliers_->value() / 100,
                                     static_cast<std::uint64_t>(seed_->value())};
    const auto load = [pairs, options, settings](const JobContext& context) {
      return Contents{inputFrom(synthesizeOnGraph(*pairs, options, context.stop()).scene), {}, settings};
    };
    document_.open("Simulating measurements…", load, [this, pairs] {
      pairs_ = pairs;
      generate_->hide();
    });
  }

  void showOnGraph() {
    kind_->setCurrentIndex(kind_->count() - 1);
    description_->setText(kOnGraphDescription);
    for (QWidget* field : {cameras_, links_, turns_}) form_->setRowVisible(field, false);
  }

  void showOrigin() {
    pairs_ = nullptr;
    if (document_.problem() && document_.problem()->hasOnlyPairs()) showOnGraph();
    const std::optional<SynthOptions>& synth = document_.origin().synth;
    generate_->setVisible(!synth);
    // Our own scene may arrive when the user has already moved on.
    if (synth && synth != requested_) showOptions(*synth);
  }

  void showOptions(const SynthOptions& options) {
    const GeneratorInfo& info = generatorNamed(options.kind);
    showing_ = true;
    kind_->setCurrentText(toQString(info.title));
    description_->setText(toRichText(toQString(info.description)));
    cameras_->setMinimum(static_cast<int>(info.min_cameras));
    cameras_->setValue(static_cast<int>(options.cameras.value_or(info.default_cameras)));
    links_->setMinimum(1);
    links_->setValue(static_cast<int>(options.links.value_or(info.default_links)));
    for (QWidget* field : {cameras_, turns_}) form_->setRowVisible(field, true);
    form_->setRowVisible(links_, !info.links_label.empty());
    static_cast<QLabel*>(form_->labelForField(links_))->setText(capitalized(toQString(info.links_label)));
    noise_->setValue(
        QString::number(toDegrees(options.noise_rad.value_or(info.default_noise_rad)), 'g', 4).toDouble());
    outliers_->setValue(100 * options.outlier_share);
    turns_->setValue(options.wound_turns);
    seed_->setValue(static_cast<int>(options.seed));
    requested_.reset();
    showing_ = false;
  }

  Document& document_;
  QFormLayout* form_;
  QComboBox* kind_ = makeCombo("synth_kind");
  QLabel* description_ = makeRemark();
  QSpinBox* cameras_ = makeCountBox("synth_cameras", kMaxSynthCameras);
  QSpinBox* links_ = makeCountBox("synth_links", 100'000);
  NumberBox* noise_ = new NumberBox("synth_noise", 0, 180, "°");
  NumberBox* outliers_ = new NumberBox("synth_outliers", 0, 100, "%");
  QSpinBox* turns_ = makeCountBox("synth_turns", 20);
  QSpinBox* seed_ = makeCountBox("synth_seed", std::numeric_limits<int>::max());
  QPushButton* generate_ = new QPushButton("Generate This Scene");
  QTimer due_;
  std::optional<SynthOptions> requested_;
  /// The graph whose pairs the open scene has, so that each change of a field starts from it again.
  std::shared_ptr<const Scene> pairs_;
  bool showing_ = false;
};

}  // namespace

void addSynthesis(Shell& shell) {
  DocumentModels& models = shell.models();
  for (const Example& example : examples()) {
    QAction* action =
        shell.addAction(MenuSection::Examples, "example_" + toQString(example.name), toQString(example.title),
                        [&models, &example] { openExample(models, example, example.settings); });
    action->setStatusTip(withSubscripts(toQString(example.description)));
  }
  auto* panel = new SynthesisPanel(models.document);
  QObject::connect(&models.document, &Document::opened, panel, [&shell, &models, panel] {
    if (!models.document.problem()->hasOnlyPairs()) return;
    const auto simulate = [&shell, panel] {
      shell.showPanel("synthesis");
      panel->simulateOnOpenGraph();
    };
    models.notices.post(
        {Tone::Neutral, "This graph has pairs but no rotations.", "Simulate Measurements", simulate});
  });
  shell.addPanel({.id = "synthesis",
                  .title = "Synthesize",
                  .widget = panel,
                  .button_tip = "Make a synthetic scene, and watch it change"});
  shell
      .addAction(MenuSection::ExamplesMore, "synthesize", "&Synthesize a Scene…",
                 [&shell] { shell.showPanel("synthesis"); })
      ->setShortcut(QKeySequence::New);
}

}  // namespace rotascope::ui
