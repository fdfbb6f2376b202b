#include "ui/scene_view/scene_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "ui/scene_view/scene_view.h"
#include "ui/style/icons.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
ScenePanel::ScenePanel(DocumentModels& models, QWidget* parent)
    : QWidget(parent),
      models_(models),
      view_(new SceneView(models)),
      placement_(makeCombo("placement")),
      edge_scale_(makeCombo("edge_scale", allChoices<EdgeScale>(choiceOf))),
      chosen_angle_(new NumberBox("chosen_angle", 1e-6, 180, "°")),
      hint_(new Card),
      hint_button_(new QPushButton(withSubscripts("Colour Against α_max"))) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  strip_ = makeStrip();
  column->addLayout(strip_);
  column->addWidget(makeRule());
  column->addWidget(view_, 1);
  makeHint();
  connect(&models.view, &ViewState::changed, this, &ScenePanel::showOptions);
  connect(&models.document, &Document::resultChanged, this, &ScenePanel::showHint);
  connect(&models.document, &Document::frameChanged, this, &ScenePanel::showOptions);
  connect(&models.document, &Document::opened, this, [this] { hint_dismissed_ = false; });
  showOptions();
}

QHBoxLayout* ScenePanel::makeStrip() {
  ViewState& state = models_.view;
  for (const PlacementInfo& info : placements())
    addChoice(*placement_, toQString(info.title), toQString(info.description));
  connect(placement_, &QComboBox::activated, this,
          [&state](int k) { state.set(&ViewOptions::placement, placements()[k].placement); });
  connect(edge_scale_, &QComboBox::activated, this,
          [&state](int k) { state.set(&ViewOptions::edge_scale, static_cast<EdgeScale>(k)); });
  connect(chosen_angle_, &NumberBox::valueChanged, this,
          [&state](double deg) { state.set(&ViewOptions::chosen_angle_rad, toRadians(deg)); });
  chosen_angle_->setAccessibleName("Chosen angle");
  QToolButton* fit = makeFlatButton(Symbol::Fit, "fit_button", "Fit");
  fit->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  fit->setToolTip("Bring the whole scene into sight");
  connect(fit, &QToolButton::clicked, &state, &ViewState::fitRequested);

  auto* strip = new QHBoxLayout;
  strip->setContentsMargins(10, 3, 4, 3);
  strip->setSpacing(6);
  for (const auto& [text, field] :
       {std::pair{"&Cameras", placement_}, {"Colour e&dges against", edge_scale_}}) {
    auto* label = new QLabel(text);
    label->setBuddy(field);
    labels_ << label;
    field->setAccessibleName(QString(text).remove('&'));
    // A narrow window squeezes the strip, which would otherwise push it off the screen.
    label->setMinimumWidth(1);
    field->setMinimumWidth(4 * fontMetrics().height());
    if (field != placement_) strip->addSpacing(10);
    strip->addWidget(label);
    strip->addWidget(field);
  }
  strip->addWidget(chosen_angle_);
  strip->addStretch();
  strip->addWidget(fit);
  return strip;
}

/// It floats in the view's bottom right corner, so that the picture does not move when it comes.
void ScenePanel::makeHint() {
  hint_->setObjectName("scale_hint");
  hint_->setWordWrap(false);
  hint_button_->setObjectName("scale_hint_button");
  QToolButton* close = makeFlatButton(Symbol::Close, "scale_hint_close", "Dismiss");
  // Beside the text it would make the card cover the legend of a narrow view.
  hint_->addButtonBelow(hint_button_);
  hint_->addButton(close);
  auto* corner = new QVBoxLayout(view_);
  corner->setSizeConstraint(QLayout::SetNoConstraint);
  corner->addStretch();
  corner->addWidget(hint_, 0, Qt::AlignRight);
  connect(close, &QToolButton::clicked, this, [this] {
    hint_dismissed_ = true;
    showHint();
  });
  connect(hint_button_, &QPushButton::clicked, this,
          [this] { models_.view.set(&ViewOptions::edge_scale, EdgeScale::AlphaMax); });
}

void ScenePanel::showOptions() {
  const ViewOptions& options = models_.view.options();
  const std::shared_ptr<const Problem>& problem = models_.document.problem();
  placement_->setEnabled(problem != nullptr);
  edge_scale_->setEnabled(problem && problem->isSolvable());
  if (problem) {
    edge_scale_->setCurrentIndex(static_cast<int>(options.edgeScaleFor(*models_.document.frame())));
    for (int k = 0; k < placement_->count(); ++k) {
      const Placement placement = placements()[k].placement;
      setChoiceEnabled(*placement_, k, isAvailable(problem->scene(), placement));
      if (placement == options.placementFor(problem->scene())) placement_->setCurrentIndex(k);
    }
  }

  for (QComboBox* combo : {placement_, edge_scale_})
    combo->setToolTip(combo->currentData(Qt::ToolTipRole).toString());
  chosen_angle_->showValue(toDegrees(options.chosen_angle_rad));
  chosen_angle_->setVisible(options.edge_scale == EdgeScale::Chosen);
  showLabelsThatFit();
  showHint();
}

void ScenePanel::resizeEvent(QResizeEvent* /*event*/) {
  showLabelsThatFit();
}

void ScenePanel::showLabelsThatFit() {
  int needed = strip_->sizeHint().width();
  for (const QWidget* label : labels_)
    needed += label->isHidden() ? label->sizeHint().width() + strip_->spacing() : 0;
  for (QWidget* label : labels_) label->setVisible(needed <= width());
}

void ScenePanel::showHint() {
  const std::shared_ptr<const Result>& result = models_.document.result();
  const Frame* frame = result ? result->frame.get() : nullptr;
  const bool wanted = frame != nullptr && !hint_dismissed_ && !models_.view.options().edge_scale &&
                      frame->alpha_max_is_too_small && frame->positions.empty();
  hint_->setVisible(wanted);
  if (!wanted) return;
  const std::size_t percent =
      100 * frame->beyond_alpha_max / (frame->residuals_rad.size() - frame->rejected_edges.size());
  hint_->setMessage(Tone::Neutral, QString("%1% of the edges exceed α_max.").arg(percent));
}

}  // namespace rotascope::ui
