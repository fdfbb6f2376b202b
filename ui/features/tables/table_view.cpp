#include "ui/features/tables/table_view.h"

#include <QAbstractTableModel>
#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QKeyEvent>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <algorithm>

#include "ui/style/text.h"

namespace rotascope::ui {

class TableView::Model : public QAbstractTableModel {
 public:
  explicit Model(TableView* view) : QAbstractTableModel(view), view_(*view) {}

  const std::shared_ptr<const ItemTable>& table() const { return table_; }

  void setTable(std::shared_ptr<const ItemTable> table) {
    // A reset would lose the current row at every step of a solve.
    const bool same_shape =
        table && table_ && table->items.size() == table_->items.size() &&
        std::ranges::equal(table->columns, table_->columns, {}, &ItemColumn::title, &ItemColumn::title);
    if (!same_shape) beginResetModel();
    table_ = std::move(table);
    if (!same_shape) endResetModel();
  }

  int rowCount(const QModelIndex& parent) const override {
    return table_ && !parent.isValid() ? static_cast<int>(table_->items.size()) : 0;
  }

  int columnCount(const QModelIndex& parent) const override {
    return table_ && !parent.isValid() ? static_cast<int>(table_->columns.size()) : 0;
  }

  QVariant data(const QModelIndex& index, int role) const override {
    const ItemColumn& column = table_->columns[index.column()];
    const std::uint32_t item = table_->items[index.row()];
    const Colours colours(view_.palette());
    if (role == Qt::DisplayRole) return column.text(item);
    if (role == Qt::ToolTipRole && column.names) return toToolTip(column.text(item));
    if (role == Qt::TextAlignmentRole) return alignmentOf(column);
    if (role == Qt::ForegroundRole && column.alarming && column.alarming(item))
      return colours.toneInk(Tone::Caution);
    if (role == Qt::BackgroundRole && std::ranges::binary_search(view_.selectedItems(), item)) {
      return mix(colours.background(), colours.selection(), 0.22);
    }
    return {};
  }

  QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
    if (orientation != Qt::Horizontal || section >= columnCount({})) return {};
    const ItemColumn& column = table_->columns[section];
    if (role == Qt::DisplayRole) return column.title;
    if (role == Qt::ToolTipRole) return toToolTip(column.explanation);
    if (role == Qt::TextAlignmentRole) return alignmentOf(column);
    if (role == Qt::InitialSortOrderRole) return column.names ? Qt::AscendingOrder : Qt::DescendingOrder;
    return {};
  }

 private:
  static int alignmentOf(const ItemColumn& column) {
    return (Qt::AlignVCenter | (column.names ? Qt::AlignLeft : Qt::AlignRight)).toInt();
  }

  const TableView& view_;
  std::shared_ptr<const ItemTable> table_;
};

TableView::TableView(Listed listed, DocumentModels& models)
    : listed_(listed), models_(models), model_(new Model(this)), copy_job_(models.jobs) {
  setModel(model_);
  setSelectionMode(NoSelection);
  setShowGrid(false);
  setWordWrap(false);
  setTabKeyNavigation(false);
  setTextElideMode(Qt::ElideMiddle);
  setHorizontalScrollMode(ScrollPerPixel);
  setFrameShape(QFrame::NoFrame);
  verticalHeader()->hide();
  verticalHeader()->setMinimumSectionSize(1);
  verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
  horizontalHeader()->setSectionsClickable(true);
  horizontalHeader()->setSortIndicatorShown(true);
  horizontalHeader()->setHighlightSections(false);
  horizontalHeader()->setStretchLastSection(true);
  connect(verticalScrollBar(), &QScrollBar::valueChanged, this, &TableView::widenForVisibleFigures);
  connect(this, &QTableView::activated, &models.view, &ViewState::frameSelectionRequested);
  connect(&models.selection, &Selection::changed, this, &TableView::revealSelection);
  connect(&models.document, &Document::opened, this, [this] { fitted_titles_.clear(); });
}

const std::shared_ptr<const ItemTable>& TableView::table() const {
  return model_->table();
}

const std::vector<std::uint32_t>& TableView::selectedItems() const {
  const Items& items = models_.selection.items();
  return listed_ == Listed::Cameras ? items.cameras : items.edges;
}

void TableView::showTable(std::shared_ptr<const ItemTable> table) {
  model_->setTable(std::move(table));
  if (this->table()) fitColumns();
  widenForVisibleFigures();
  viewport()->update();
}

/// From a sample of the rows, and only when the columns change, so that the user's own widths last.
void TableView::fitColumns() {
  const ItemTable& shown = *table();
  if (shown.rows.empty()) return;
  QStringList titles;
  for (const ItemColumn& column : shown.columns) titles << column.title;
  if (titles == std::exchange(fitted_titles_, titles) &&
      columnWidth(0) != horizontalHeader()->defaultSectionSize())
    return;
  const int line = fontMetrics().height();
  for (int k = 0; k < titles.size(); ++k) {
    int width = fontMetrics().horizontalAdvance(titles[k]) + line / 2;
    for (std::size_t sample = 1; sample <= 40; ++sample) {
      const QString text = shown.columns[k].text((shown.rows.size() - 1) * sample / 40);
      width = std::max(width, fontMetrics().horizontalAdvance(text));
    }
    setColumnWidth(k, std::min(width, 12 * line) + 2 * line / 3);
  }
}

/// A name with its middle left out can still be read, but a figure would become another.
void TableView::widenForVisibleFigures() {
  if (!table()) return;
  const ItemTable& shown = *table();
  const auto first = static_cast<std::size_t>(verticalScrollBar()->value());
  const std::size_t end =
      std::min(first + viewport()->height() / verticalHeader()->defaultSectionSize() + 2, shown.items.size());
  for (int k = 0; k < std::ssize(shown.columns); ++k) {
    for (std::size_t row = first; row < end && !shown.columns[k].names; ++row) {
      const int width = fontMetrics().horizontalAdvance(shown.columns[k].text(shown.items[row])) +
                        2 * fontMetrics().height() / 3;
      if (width > columnWidth(k)) setColumnWidth(k, width);
    }
  }
}

void TableView::resizeEvent(QResizeEvent* event) {
  QTableView::resizeEvent(event);
  widenForVisibleFigures();
}

void TableView::copySelectedRows() {
  if (!table() || table()->problem != models_.document.problem()) return;
  copy_job_.start(
      "Copying…",
      [shown = table(), selected = selectedItems()](const JobContext&) {
        return asTabbedText(*shown, selected);
      },
      [](const QString& text) { QGuiApplication::clipboard()->setText(text); });
}

Items TableView::asItems(std::vector<std::uint32_t> indices) const {
  Items items;
  (listed_ == Listed::Cameras ? items.cameras : items.edges) = std::move(indices);
  return items;
}

void TableView::selectAll() {
  if (table()) selectRows(0, model_->rowCount({}) - 1);
}

void TableView::selectRows(int first, int last) {
  // Going by item gives them in order, which is quicker than sorting a million.
  const std::vector<std::uint32_t>& rows = table()->rows;
  std::vector<std::uint32_t> items;
  for (std::uint32_t item = 0; item < rows.size(); ++item) {
    const std::int64_t row = rows[item];
    if (row >= first && row <= last) items.push_back(item);
  }
  const QScopedValueRollback own(selecting_, true);
  models_.selection.set(asItems(std::move(items)));
}

void TableView::pick(int row, Qt::KeyboardModifiers modifiers) {
  if (row < 0) return;
  if (!modifiers.testFlag(Qt::ShiftModifier)) anchor_row_ = row;
  if (modifiers.testFlag(Qt::ControlModifier)) {
    const QScopedValueRollback own(selecting_, true);
    models_.selection.toggle(asItems({table()->items[row]}));
  } else {
    selectRows(std::min(row, anchor_row_), std::max(row, anchor_row_));
  }
}

void TableView::mousePressEvent(QMouseEvent* event) {
  QTableView::mousePressEvent(event);
  const int row = indexAt(event->position().toPoint()).row();
  // The context menu is for the whole selection, if the click is on it.
  const bool on_selection = row >= 0 && std::ranges::binary_search(selectedItems(), table()->items[row]);
  if (event->button() == Qt::LeftButton || !on_selection) pick(row, event->modifiers());
}

void TableView::mouseMoveEvent(QMouseEvent* event) {
  QTableView::mouseMoveEvent(event);
  if (event->buttons() == Qt::LeftButton && event->modifiers() == Qt::NoModifier) {
    pick(indexAt(event->position().toPoint()).row(), Qt::ShiftModifier);
  }
}

void TableView::keyPressEvent(QKeyEvent* event) {
  if (event == QKeySequence::Copy) return copySelectedRows();
  if (event == QKeySequence::SelectAll) return selectAll();
  if (event->key() == Qt::Key_Space) return pick(currentIndex().row(), event->modifiers());
  const int before = currentIndex().row();
  QTableView::keyPressEvent(event);
  const bool moved = currentIndex().row() != before;
  if (moved && !event->modifiers().testFlag(Qt::ControlModifier))
    pick(currentIndex().row(), event->modifiers());
}

void TableView::revealSelection() {
  viewport()->update();
  // The selection follows an edit before the table does.
  if (selecting_ || !table() || table()->problem != models_.document.problem()) return;
  std::uint32_t first = ItemTable::kNotListed;
  for (const std::uint32_t item : selectedItems()) first = std::min(first, table()->rows[item]);
  if (first == ItemTable::kNotListed) return;
  anchor_row_ = static_cast<int>(first);
  setCurrentIndex(model_->index(anchor_row_, 0));
}

}  // namespace rotascope::ui
