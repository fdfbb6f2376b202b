#include "ui/features/solver/solver.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QScrollArea>
#include <QSpinBox>
#include <limits>

#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

Choice startChoice(Start start) {
  switch (start) {
    case Start::Default:
      return {"The solver's own",
              "Each camera from its neighbours, breadth first. Algorithm 1 starts from Y = I."};
    case Start::Chordal:
      return {"Chordal", "Linear least squares without the constraints, projected to rotations."};
    case Start::Tree:
      return {"Spanning tree", "Measurements chained along a tree."};
    case Start::Random:
      return {"Random", "Random rotations from the seed, as in the paper."};
    case Start::Given:
      return {"From the file", "The rotations that the scene came with."};
  }
  return {};
}

Choice weightsChoice(Weights weights) {
  switch (weights) {
    case Weights::Unit:
      return {"All equal", "Every edge counts the same, as in the paper."};
    case Weights::File:
      return {"From the file", "The weights that the file's information values imply."};
    case Weights::Precision:
      return {"From the matches", "How precisely each pair's matches determine its rotation."};
  }
  return {};
}

enum class RobustScale { FromData, Fixed };

Choice robustScaleChoice(RobustScale scale) {
  switch (scale) {
    case RobustScale::FromData:
      return {"From the data", "Rejects the edges that the data's own noise makes suspect."};
    case RobustScale::Fixed:
      return {"Fixed", "Rejects the edges beyond three times an angle of your choice."};
  }
  return {};
}

class SolverPanel : public QScrollArea {
 public:
  explicit SolverPanel(Document& document) : document_(document) {
    seed_->setObjectName("seed");
    seed_->setRange(0, std::numeric_limits<int>::max());
    seed_->setKeyboardTracking(false);
    robust_->setObjectName("robust_box");
    time_limit_->setSpecialValueText("none");
    QFormLayout& form = *makeForm(*this);
    form.addRow(description_);
    addField(form, "Start", start_, "The rotations that the solver begins with.");
    addField(form, "Seed", seed_, "The same seed gives the same random start.");
    addField(form, "Weights", weights_, "How much each edge counts in the cost.");
    addField(form, "Time limit", time_limit_,
             "When it runs out, the best rotations so far are judged. Playback does not count.");
    refine_->setObjectName("refine_box");
    refine_->setToolTip(
        toToolTip("Go on from the proven optimum to the nearest minimum of the χ² that g2o minimises. This "
                  "last step is not proven."));
    form.addRow(refine_);
    form.addRow(makeRule());
    form.addRow(robust_);
    addField(form, "Scale", scale_source_, "What decides whether an edge is rejected.");
    addField(
        form, "Fixed scale", robust_scale_,
        "An edge with this residual keeps a quarter of its weight. Beyond three times this, it is rejected.");
    scale_used_->setObjectName("scale_used");
    form.addRow(scale_used_);
    form.addRow(
        makeRemark("Robust solving searches for the false edges from several starts, and lowers their "
                   "weights. The certificate then speaks of the final weights only."));

    connect(scale_source_, &QComboBox::activated, this, [this](int k) {
      document_.set(&SolveSettings::robust_scale_from_data,
                    static_cast<RobustScale>(k) == RobustScale::FromData);
    });
    connect(start_, &QComboBox::activated, this,
            [this](int k) { document_.set(&SolveSettings::start, static_cast<Start>(k)); });
    connect(weights_, &QComboBox::activated, this,
            [this](int k) { document_.set(&SolveSettings::weights, static_cast<Weights>(k)); });
    connect(seed_, &QSpinBox::valueChanged, this,
            [this](int seed) { document_.set(&SolveSettings::seed, seed); });
    connect(robust_, &QCheckBox::clicked, this,
            [this](bool on) { document_.set(&SolveSettings::robust, on); });
    connect(refine_, &QCheckBox::clicked, this,
            [this](bool on) { document_.set(&SolveSettings::refine, on); });
    connect(robust_scale_, &NumberBox::valueChanged, this,
            [this](double deg) { document_.set(&SolveSettings::robust_scale_rad, toRadians(deg)); });
    connect(time_limit_, &NumberBox::valueChanged, this, [this](double seconds) {
      document_.set(&SolveSettings::time_limit_seconds, seconds > 0 ? std::optional(seconds) : std::nullopt);
    });
    connect(&document, &Document::settingsChanged, this, &SolverPanel::refresh);
    connect(&document, &Document::problemChanged, this, &SolverPanel::refresh);
    connect(&document, &Document::resultChanged, this, &SolverPanel::showScaleUsed);
    showScaleUsed();
    refresh();
  }

 private:
  void showScaleUsed() {
    const std::shared_ptr<const Result>& result = document_.result();
    const RobustResult* robust = result && result->solution.robust ? &*result->solution.robust : nullptr;
    scale_used_->setVisible(robust != nullptr);
    if (robust == nullptr) return;
    scale_used_->setText("Scale used: " + formatAngle(robust->scale_rad) + ". " +
                         formatCount(robust->rejected_edges.size(), "edge") + " rejected.");
  }

  void refresh() {
    const SolveSettings& settings = document_.settings();
    const Scene* scene = document_.problem() ? document_.problem()->base.get() : nullptr;
    widget()->setEnabled(scene != nullptr);
    for (const SolverInfo& solver : solvers()) {
      if (solver.name == settings.solver) description_->setText(toRichText(toQString(solver.description)));
    }
    setChoiceEnabled(*start_, static_cast<int>(Start::Given),
                     scene != nullptr && !scene->file_rotations.empty());
    // Faulty weights stay on offer, so that choosing them tells which line is at fault.
    setChoiceEnabled(*weights_, static_cast<int>(Weights::File),
                     scene != nullptr && !(scene->file_weights.empty() && scene->file_weights_fault.empty()));
    setChoiceEnabled(*weights_, static_cast<int>(Weights::Precision),
                     scene != nullptr && !scene->precision_weights.empty());
    start_->setCurrentIndex(static_cast<int>(settings.start));
    weights_->setCurrentIndex(static_cast<int>(settings.weights));
    const QSignalBlocker quiet(seed_);
    seed_->setValue(static_cast<int>(settings.seed));
    refine_->setVisible(settings.poses);
    refine_->setChecked(settings.refine);
    robust_->setChecked(settings.robust);
    robust_scale_->showValue(toDegrees(settings.robust_scale_rad));
    scale_source_->setCurrentIndex(
        static_cast<int>(settings.robust_scale_from_data ? RobustScale::FromData : RobustScale::Fixed));
    scale_source_->setEnabled(settings.robust);
    robust_scale_->setEnabled(settings.robust && !settings.robust_scale_from_data);
    time_limit_->showValue(settings.time_limit_seconds.value_or(0));
  }

  Document& document_;
  QLabel* description_ = makeRemark();
  QComboBox* start_ = makeCombo("start", allChoices(startChoice));
  QSpinBox* seed_ = new QSpinBox;
  QComboBox* weights_ = makeCombo("weights", allChoices(weightsChoice));
  NumberBox* time_limit_ = new NumberBox("time_limit", 0, 1e6, " s");
  QCheckBox* refine_ = new QCheckBox("Refine to the file's χ²");
  QCheckBox* robust_ = new QCheckBox("Robust: reject outliers");
  QComboBox* scale_source_ = makeCombo("scale_source", allChoices(robustScaleChoice));
  QLabel* scale_used_ = new QLabel;
  NumberBox* robust_scale_ = new NumberBox("robust_scale", 0.001, 60, "°");
};

}  // namespace

void addSolverPanel(Shell& shell) {
  shell.addPanel({.id = "solver",
                  .title = "Solver",
                  .widget = new SolverPanel(shell.models().document),
                  .button_tip = "The start, the weights and robust solving"});
}

}  // namespace rotascope::ui
