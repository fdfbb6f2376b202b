#include "ui/features/verdict/summary_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QPushButton>
#include <algorithm>

#include "ui/document/remedies.h"
#include "ui/features/verdict/verdict_text.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

/// The first of those about edges or cameras. Null where there is none.
const Finding* topFinding(const Document& document) {
  const std::shared_ptr<const DataCheck>& check = document.check();
  if (!check || check->findings.empty() || check->findings[0].kind == FindingKind::FileWeights)
    return nullptr;
  return check->findings.data();
}

/// Null where the top finding has no remedy of this kind.
template <class Action>
const Remedy* topRemedy(const Document& document) {
  const Finding* finding = topFinding(document);
  if (finding == nullptr) return nullptr;
  const auto found = std::ranges::find_if(
      finding->remedies, [](const Remedy& remedy) { return std::holds_alternative<Action>(remedy.action); });
  return found == finding->remedies.end() ? nullptr : &*found;
}

QWidget* makeButtonRow(std::initializer_list<QPushButton*> buttons) {
  auto* holder = new QWidget;
  auto* row = new QHBoxLayout(holder);
  row->setContentsMargins(0, 5, 0, 0);
  row->setSpacing(4);
  for (QPushButton* button : buttons) row->addWidget(button);
  row->addStretch();
  return holder;
}

/// It shows once there is something to hand back.
QWidget* makeCleanedCopyRow(QAction& action) {
  auto* button = new QPushButton(action.text().remove('&'));
  button->setObjectName("cleaned_copy_button");
  button->setToolTip(action.statusTip() + " (" + action.shortcut().toString() + ")");
  QWidget* row = makeButtonRow({button});
  if (!action.isEnabled()) row->hide();
  QObject::connect(&action, &QAction::enabledChanged, row, &QWidget::setVisible);
  QObject::connect(button, &QPushButton::clicked, &action, &QAction::trigger);
  return row;
}

}  // namespace

SummaryPanel::SummaryPanel(Shell& shell, QAction& save_cleaned_copy)
    : shell_(shell),
      models_(shell.models()),
      data_(new Card),
      headline_(new Card),
      caveat_(new Card),
      show_(new QPushButton("Show")),
      mend_(new QPushButton),
      robust_(new QPushButton("Solve Robustly")),
      buttons_(makeButtons()) {
  data_->setObjectName("data_verdict");
  data_->setQuestion("Can the data be trusted?");
  data_->addButtonBelow(buttons_);
  data_->addButtonBelow(makeCleanedCopyRow(save_cleaned_copy));
  headline_->setObjectName("headline");
  headline_->setQuestion("Is the result optimal?");
  caveat_->setObjectName("caveat");

  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(8, 6, 8, 6);
  column->setSpacing(6);
  for (Card* card : {data_, headline_, caveat_}) column->addWidget(card);
  column->addStretch();
  setWidget(page);
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setFocusPolicy(Qt::NoFocus);
  setBackgroundRole(QPalette::Base);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setMinimumWidth(20 * fontMetrics().height());

  for (const auto signal : {&Document::resultChanged, &Document::stateChanged, &Document::timelineChanged}) {
    connect(&models_.document, signal, this, &SummaryPanel::refresh);
  }
  refresh();
}

QSize SummaryPanel::sizeHint() const {
  return {23 * fontMetrics().height(), 12 * fontMetrics().height()};
}

bool SummaryPanel::event(QEvent* event) {
  const bool handled = QScrollArea::event(event);
  if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) fitHeight();
  return handled;
}

QWidget* SummaryPanel::makeButtons() {
  show_->setObjectName("show_top_finding");
  show_->setToolTip("Select it, bring it into sight and inspect it");
  mend_->setObjectName("mend_top_finding");
  robust_->setObjectName("solve_robustly");
  robust_->setToolTip("Keep the graph as it is, and let the solver reject the false edges");
  connect(show_, &QPushButton::clicked, this, &SummaryPanel::showTopFinding);
  connect(mend_, &QPushButton::clicked, this, [this] { apply(topRemedy<Edit>(models_.document)); });
  connect(robust_, &QPushButton::clicked, this,
          [this] { apply(topRemedy<SolveRobustly>(models_.document)); });
  return makeButtonRow({show_, mend_, robust_});
}

void SummaryPanel::refresh() {
  const Document& document = models_.document;
  const VerdictText verdict = verdictTextOf(document);
  data_->setMessage(verdict.data.tone, verdict.data.reason, verdict.data.word);
  headline_->setMessage(verdict.headline.tone, verdict.headline.reason, verdict.headline.word);
  caveat_->setMessage(Tone::Caution, verdict.caveat);
  caveat_->setVisible(!verdict.caveat.isEmpty());

  buttons_->setVisible(topFinding(document) != nullptr);
  const bool solving_robustly = !document.result() && document.settings().robust;
  robust_->setVisible(topRemedy<SolveRobustly>(document) != nullptr && !solving_robustly);
  const Remedy* edit = topRemedy<Edit>(document);
  mend_->setVisible(edit != nullptr);
  if (edit != nullptr) {
    mend_->setText(topFinding(document)->kind == FindingKind::InvertedEdges ? "Invert" : "Remove");
    mend_->setToolTip(toToolTip(toQString(edit->label) + ", and solve again. It can be undone."));
  }
}

void SummaryPanel::fitHeight() {
  // On a small screen it scrolls, and leaves room for the panels below.
  const int needed = widget()->layout()->totalHeightForWidth(width());
  const int room = window()->height() / 2;
  setVerticalScrollBarPolicy(needed > room ? Qt::ScrollBarAlwaysOn : Qt::ScrollBarAlwaysOff);
  setMinimumHeight(std::min(needed, room));
  setMaximumHeight(needed);
}

void SummaryPanel::apply(const Remedy* remedy) {
  if (remedy == nullptr) return;
  // What Show went to is about to go, and the change is seen in the whole scene.
  if (models_.view.viewpoint() == viewpoint_of_show_) models_.view.setViewpoint({});
  // A copy, since applying it ends the check that it belongs to.
  applyRemedy(Remedy(*remedy), models_);
}

void SummaryPanel::showTopFinding() {
  const Finding* finding = topFinding(models_.document);
  if (finding == nullptr) return;
  // Of many edges the worst, from which the inspector steps on to the others.
  models_.selection.set(finding->kind == FindingKind::CamerasInDoubt
                            ? Items{.cameras = finding->cameras}
                            : Items{.edges = {finding->edges.front()}});
  emit models_.view.frameSelectionRequested();
  viewpoint_of_show_ = models_.view.viewpoint();
  shell_.showPanel("inspector");
}

}  // namespace rotascope::ui
