#include "ui/features/tables/tables.h"

#include <QAction>
#include <QBoxLayout>
#include <QCheckBox>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>

#include "ui/features/tables/table_view.h"
#include "ui/scene_view/scene_view.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

/// A table with its filter. It keeps up with the document only while it is on show.
class TablePanel : public QWidget {
 public:
  TablePanel(Listed listed, Shell& shell)
      : listed_(listed),
        models_(shell.models()),
        filter_(new QLineEdit),
        only_selected_(new QCheckBox("Selected only")),
        count_(makeRemark()),
        view_(new TableView(listed, models_)),
        job_(models_.jobs) {
    const bool cameras = listed == Listed::Cameras;
    noun_ = cameras ? "camera" : "edge";
    query_.sort_by = cameras ? "Camera" : "Residual";
    query_.order = cameras ? Qt::AscendingOrder : Qt::DescendingOrder;
    arrange();
    connect(filter_, &QLineEdit::textChanged, this, &TablePanel::refresh);
    connect(filter_, &QLineEdit::returnPressed, this, [this] {
      select_when_done_ = true;
      refresh();
    });
    connect(only_selected_, &QCheckBox::toggled, this, &TablePanel::refresh);
    connect(view_->horizontalHeader(), &QHeaderView::sortIndicatorChanged, this, &TablePanel::sortBy);
    view_->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(view_, &QWidget::customContextMenuRequested, this, [this, &shell](const QPoint& at) {
      QMenu::exec(shell.sceneView().actions(), view_->viewport()->mapToGlobal(at), nullptr, this);
    });
    connect(&models_.document, &Document::problemChanged, this, [this] {
      job_.cancel();
      view_->showTable(nullptr);
      count_->clear();
    });
    connect(&models_.document, &Document::opened, filter_, &QLineEdit::clear);
    connect(&models_.document, &Document::frameChanged, this, &TablePanel::refresh);
    connect(&models_.view, &ViewState::changed, this, [this] {
      if (query_.baseline != models_.view.baseline()) refresh();
    });
    connect(&models_.selection, &Selection::changed, this, [this] {
      // Picking among the listed rows must not make the others vanish.
      if (only_selected_->isChecked() && !view_->hasFocus()) refresh();
      showCount();
    });
  }

  void beginFinding() {
    only_selected_->setChecked(false);
    filter_->activateWindow();
    filter_->setFocus();
    filter_->selectAll();
  }

  QSize sizeHint() const override { return {22 * fontMetrics().height(), 20 * fontMetrics().height()}; }

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  void arrange() {
    const bool cameras = listed_ == Listed::Cameras;
    filter_->setObjectName(noun_ + "_filter");
    filter_->setAccessibleName("Filter");
    filter_->setClearButtonEnabled(true);
    filter_->setPlaceholderText(cameras ? "A name, an id, or degree < 5"
                                        : "A camera, 15-34, suspect, or miss > 5");
    filter_->setToolTip(
        toToolTip("Type part of a name, an id, or a column with <, = or > and a number. Enter "
                  "selects what is listed, and frames it."));
    only_selected_->setObjectName(noun_ + "_only_selected");
    count_->setObjectName(noun_ + "_count");
    view_->setObjectName(noun_ + "_table");
    view_->setAccessibleName(cameras ? "Cameras" : "Edges");
    auto* foot = new QHBoxLayout;
    foot->addWidget(count_, 1);
    foot->addWidget(only_selected_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(4, 4, 4, 2);
    column->setSpacing(4);
    column->addWidget(filter_);
    column->addWidget(view_, 1);
    column->addLayout(foot);
    setMinimumWidth(20 * fontMetrics().height());
  }

  void sortBy(int column, Qt::SortOrder order) {
    const std::shared_ptr<const ItemTable>& table = view_->table();
    if (!table || column < 0 || column >= std::ssize(table->columns)) return;
    query_.sort_by = table->columns[column].title;
    query_.order = order;
    view_->scrollToTop();
    refresh();
  }

  void refresh() {
    const Document& document = models_.document;
    if (!isVisible() || !document.problem()) return;
    query_.filter = filter_->text();
    query_.baseline = models_.view.baseline();
    query_.only = only_selected_->isChecked() ? std::optional(view_->selectedItems()) : std::nullopt;
    const auto work = [listed = listed_, problem = document.problem(), frame = document.frame(),
                       query = query_, previous = view_->table()](const JobContext& context) {
      return std::make_shared<const ItemTable>(
          makeItemTable(listed, problem, frame, query, previous.get(), context.stop()));
    };
    job_.follow(work, [this](std::shared_ptr<const ItemTable> table) { receive(std::move(table)); });
  }

  void receive(std::shared_ptr<const ItemTable> table) {
    const int sort_column = table->sort_column;
    view_->showTable(std::move(table));
    showCount();
    // A newer query may be on its way.
    if (job_.running()) return;
    const QSignalBlocker quiet(view_->horizontalHeader());
    view_->horizontalHeader()->setSortIndicator(sort_column, query_.order);
    if (!std::exchange(select_when_done_, false) || view_->table()->items.empty()) return;
    view_->selectAll();
    emit models_.view.frameSelectionRequested();
  }

  void showCount() {
    const std::shared_ptr<const ItemTable>& table = view_->table();
    if (!table) return;
    QString text = formatCount(table->rows.size(), noun_);
    if (table->items.size() < table->rows.size()) text.prepend(formatCount(table->items.size()) + " of ");
    if (const std::size_t selected = view_->selectedItems().size())
      text += ", " + formatCount(selected) + " selected";
    count_->setText(text);
  }

  Listed listed_;
  DocumentModels& models_;
  QString noun_;
  QLineEdit* filter_;
  QCheckBox* only_selected_;
  QLabel* count_;
  TableView* view_;
  TableQuery query_;
  bool select_when_done_ = false;
  Job job_;
};

}  // namespace

void addTables(Shell& shell) {
  auto* cameras = new TablePanel(Listed::Cameras, shell);
  shell.addPanel({.id = "cameras", .title = "Cameras", .widget = cameras});
  shell.addPanel({.id = "edges",
                  .title = "Edges",
                  .widget = new TablePanel(Listed::Edges, shell),
                  .button_tip = "A table of the edges. The View menu also has the cameras and the matrix."});
  QAction* find =
      shell.addAction(MenuSection::EditSelect, "find_camera", "&Find a Camera…", [&shell, cameras] {
        shell.showPanel("cameras");
        cameras->beginFinding();
      });
  find->setShortcut(QKeySequence::Find);
}

}  // namespace rotascope::ui
