#include "ui/features/verdict/summary_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QMainWindow>
#include <QPushButton>
#include <algorithm>

#include "rotascope/io/formats.h"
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

template <class Action>
void applyTopRemedy(DocumentModels& models) {
  // A copy, since applying it ends the check that it belongs to.
  if (const Remedy* remedy = topRemedy<Action>(models.document)) applyRemedy(Remedy(*remedy), models);
}

}  // namespace

SummaryPanel::SummaryPanel(Shell& shell)
    : shell_(shell),
      models_(shell.models()),
      data_(new Card),
      headline_(new Card),
      caveat_(new Card),
      show_(new QPushButton("Show")),
      mend_(new QPushButton),
      robust_(new QPushButton("Solve Robustly")),
      buttons_(makeButtons()),
      save_copy_(new QPushButton("Save a Cleaned Copy…")) {
  data_->setObjectName("data_verdict");
  data_->setQuestion("Can the data be trusted?");
  data_->addButtonBelow(buttons_);
  save_copy_->setObjectName("save_cleaned_copy");
  save_copy_->setToolTip(
      toToolTip("Write the graph in its own format, without what was removed or rejected"));
  connect(save_copy_, &QPushButton::clicked, this, [this] {
    if (QAction* action = cleanedCopyExport()) action->trigger();
  });
  data_->addButtonBelow(save_copy_);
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
  connect(mend_, &QPushButton::clicked, this, [this] { applyTopRemedy<Edit>(models_); });
  connect(robust_, &QPushButton::clicked, this, [this] { applyTopRemedy<SolveRobustly>(models_); });

  auto* buttons = new QWidget;
  auto* row = new QHBoxLayout(buttons);
  row->setContentsMargins(0, 5, 0, 0);
  row->setSpacing(4);
  for (QPushButton* button : {show_, mend_, robust_}) row->addWidget(button);
  row->addStretch();
  return buttons;
}

/// The export in the file's own format. Null where there is none, or no edge has gone.
QAction* SummaryPanel::cleanedCopyExport() const {
  const Document& document = models_.document;
  const Format* format = findFormat(document.origin().source.format);
  if (!document.result() || format == nullptr || !format->can.writes_graph) return nullptr;
  const Problem& problem = *document.problem();
  const bool cleaned = problem.graph().edgeCount() < problem.base->graph.edgeCount() ||
                       !document.result()->frame->rejected_edges.empty();
  return cleaned ? shell_.window().findChild<QAction*>("export_" + toQString(format->name)) : nullptr;
}

void SummaryPanel::refresh() {
  const Document& document = models_.document;
  const VerdictText verdict = verdictTextOf(document);
  data_->setMessage(verdict.data.tone, verdict.data.reason, verdict.data.word);
  headline_->setMessage(verdict.headline.tone, verdict.headline.reason, verdict.headline.word);
  caveat_->setMessage(Tone::Caution, verdict.caveat);
  caveat_->setVisible(!verdict.caveat.isEmpty());

  buttons_->setVisible(topFinding(document) != nullptr);
  save_copy_->setVisible(cleanedCopyExport() != nullptr);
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

void SummaryPanel::showTopFinding() {
  const Finding* finding = topFinding(models_.document);
  if (finding == nullptr) return;
  // Of many edges the worst, from which the inspector steps on to the others.
  models_.selection.set(finding->kind == FindingKind::CamerasInDoubt
                            ? Items{.cameras = finding->cameras}
                            : Items{.edges = {finding->edges.front()}});
  emit models_.view.frameSelectionRequested();
  shell_.showPanel("inspector");
}

}  // namespace rotascope::ui
