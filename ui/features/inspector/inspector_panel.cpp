#include "ui/features/inspector/inspector_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QFormLayout>
#include <QHeaderView>
#include <QLabel>
#include <QScrollArea>
#include <QToolButton>
#include <QTreeWidget>

#include "ui/features/inspector/photograph_view.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

QToolButton* makeButtonFor(QAction* action) {
  auto* button = new QToolButton;
  button->setObjectName(action->objectName() + "_button");
  button->setDefaultAction(action);
  return button;
}

QLabel* makePlainLabel(const QString& name, const QString& text = {}) {
  auto* label = new QLabel(text);
  label->setObjectName(name);
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  // Or one long camera name would widen the panel.
  label->setMinimumWidth(1);
  return label;
}

}  // namespace

InspectorPanel::InspectorPanel(DocumentModels& models, const QList<QAction*>& steps, QAction* choose_folder)
    : models_(models),
      pictures_(new QWidget),
      photographs_(new PhotographView(models)),
      enlarged_(new PhotographView(models)),
      folder_button_(makeButtonFor(choose_folder)),
      title_(makePlainLabel("inspector_title")),
      sentence_(makePlainLabel("inspector_sentence")),
      figures_(new QFormLayout),
      list_title_(makePlainLabel("inspector_list_title")),
      list_(new QTreeWidget),
      job_(models.jobs) {
  auto* pictures = new QVBoxLayout(pictures_);
  pictures->setContentsMargins({});
  pictures->addWidget(photographs_, 1);
  pictures->addWidget(folder_button_, 0, Qt::AlignHCenter);
  auto* corner = new QVBoxLayout(photographs_);
  corner->setContentsMargins({});
  corner->setSizeConstraint(QLayout::SetNoConstraint);
  corner->addWidget(makeEnlargeButton(), 0, Qt::AlignRight | Qt::AlignBottom);
  pictures_->hide();
  enlarged_->setParent(this, Qt::Dialog);
  enlarged_->setObjectName("enlarged_photographs");
  enlarged_->addActions(steps);
  enlarged_->addAction("Close", QKeySequence::Cancel, enlarged_, &QWidget::close)
      ->setShortcutContext(Qt::WidgetShortcut);
  enlarged_->setFocusPolicy(Qt::StrongFocus);

  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(8, 2, 4, 2);
  row->setSpacing(10);
  row->addWidget(pictures_, 5);
  row->addWidget(makeFacts(steps), 2);
  row->addWidget(makeList(), 2);

  connect(&models.document, &Document::problemChanged, this, [this] {
    job_.cancel();
    if (!isVisible()) display({});
  });
  connect(&models.document, &Document::frameChanged, this, &InspectorPanel::refresh);
  connect(&models.selection, &Selection::changed, this, &InspectorPanel::refresh);
  connect(&models.view, &ViewState::changed, this, &InspectorPanel::refresh);
  connect(&models.photographs, &Photographs::sourcesChanged, this, &InspectorPanel::showPhotographs);
}

QSize InspectorPanel::sizeHint() const {
  return {50 * fontMetrics().height(), std::max(14 * fontMetrics().height(), 3 * window()->height() / 10)};
}

void InspectorPanel::showEvent(QShowEvent* /*event*/) {
  refresh();
}

QWidget* InspectorPanel::makeFacts(const QList<QAction*>& steps) {
  QFont bold;
  bold.setBold(true);
  title_->setFont(bold);
  figures_->setVerticalSpacing(1);
  auto* page = new QWidget;
  auto* text = new QVBoxLayout(page);
  text->setContentsMargins({});
  text->setSpacing(4);
  text->addWidget(title_);
  text->addWidget(sentence_);
  text->addLayout(figures_);
  text->addStretch();
  auto* scroll = new QScrollArea;
  scroll->setWidget(page);
  scroll->setWidgetResizable(true);
  scroll->setFrameShape(QFrame::NoFrame);
  scroll->setFocusPolicy(Qt::NoFocus);
  scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);

  auto* buttons = new QHBoxLayout;
  buttons->setSpacing(2);
  for (QAction* step : steps) buttons->addWidget(makeButtonFor(step));
  buttons->addStretch();
  auto* facts = new QWidget;
  auto* column = new QVBoxLayout(facts);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(scroll, 1);
  column->addLayout(buttons);
  return facts;
}

/// It floats in the photographs' corner, where their remark leaves room.
QWidget* InspectorPanel::makeEnlargeButton() {
  QToolButton* button = makeFlatButton(Symbol::Fit, "enlarge_photographs", "Enlarge");
  button->setToolTip("Show them in a window of their own");
  button->setFixedHeight(fontMetrics().height() + 4);
  connect(button, &QToolButton::clicked, this, [this] {
    enlarged_->resize(9 * window()->width() / 10, 3 * window()->height() / 5);
    enlarged_->show();
    // Qt gives a window without controls no focus, and Esc needs it.
    enlarged_->setFocus();
    showPhotographs();
  });
  return button;
}

QWidget* InspectorPanel::makeList() {
  list_->setObjectName("inspector_list");
  list_->setColumnCount(2);
  list_->setHeaderHidden(true);
  list_->setRootIsDecorated(false);
  list_->setUniformRowHeights(true);
  list_->setTextElideMode(Qt::ElideMiddle);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  list_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
  const auto choose = [this](const QModelIndex& index) {
    // The list follows an edit a moment after the selection does.
    if (inspection_.problem == models_.document.problem())
      models_.selection.set(inspection_.entries[index.row()].items);
  };
  connect(list_, &QTreeWidget::clicked, this, choose);
  connect(list_, &QTreeWidget::activated, this, choose);
  auto* part = new QWidget;
  auto* column = new QVBoxLayout(part);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(list_title_);
  column->addWidget(list_, 1);
  return part;
}

void InspectorPanel::refresh() {
  if (!(isVisible() || enlarged_->isVisible()) || !models_.document.problem()) return;
  const auto work = [snapshot = Snapshot::of(models_.document, models_.view, palette()),
                     selected = models_.selection.items()](const JobContext& context) {
    return inspect(snapshot, selected, context.stop());
  };
  job_.follow(work, [this](Inspection inspection) { display(std::move(inspection)); });
}

void InspectorPanel::display(Inspection inspection) {
  inspection_ = std::move(inspection);
  title_->setText(inspection_.title);
  sentence_->setText(inspection_.sentence);
  while (figures_->rowCount() > 0) figures_->removeRow(0);
  for (const auto& [name, value, explanation] : inspection_.figures) {
    QLabel* label = makeRemark(name);
    label->setWordWrap(false);
    QLabel* figure = makePlainLabel("inspector_" + name, value);
    figure->setWordWrap(false);
    for (QLabel* part : {label, figure})
      part->setToolTip(explanation.isEmpty() ? explanation : toToolTip(explanation));
    figures_->addRow(label, figure);
  }
  list_title_->setText(inspection_.list_title);
  list_title_->setToolTip(inspection_.list_explanation.isEmpty() ? QString()
                                                                 : toToolTip(inspection_.list_explanation));
  list_->setAccessibleName(inspection_.list_title);
  list_->clear();
  for (const Inspection::Entry& entry : inspection_.entries) {
    auto* item = new QTreeWidgetItem(list_, {entry.text, entry.value});
    item->setToolTip(0, toToolTip(entry.text));
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    if (entry.alarming) item->setForeground(1, Colours(palette()).toneInk(Tone::Bad));
  }
  showPhotographs();
}

void InspectorPanel::showPhotographs() {
  const bool has_folder = !models_.photographs.folder().isEmpty();
  const bool wanted =
      !inspection_.cameras.empty() && (has_folder || !models_.photographs.matchFile().isEmpty());
  pictures_->setVisible(wanted);
  folder_button_->setVisible(!has_folder);
  const std::vector<CameraIndex> none;
  photographs_->setCameras(inspection_.problem, wanted ? inspection_.cameras : none);
  enlarged_->setCameras(inspection_.problem, wanted && enlarged_->isVisible() ? inspection_.cameras : none);
  enlarged_->setWindowTitle(QString(inspection_.title).replace("[*]", "[*][*]"));
}

}  // namespace rotascope::ui
