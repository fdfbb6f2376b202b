#pragma once

#include <QTableView>

#include "ui/document/document_models.h"
#include "ui/features/tables/item_table.h"

namespace rotascope::ui {

/// Shows a Table with the shared selection. Qt's own selection model is left out: it keeps a range for each
/// run of rows, and takes minutes over a scattered selection in a million.
class TableView : public QTableView {
 public:
  TableView(Listed listed, DocumentModels& models);

  /// Null shows nothing.
  void showTable(std::shared_ptr<const ItemTable> table);
  const std::shared_ptr<const ItemTable>& table() const;
  /// The selected cameras or edges, whichever this view lists.
  const std::vector<std::uint32_t>& selectedItems() const;

  void selectAll() override;

 protected:
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  class Model;

  Items asItems(std::vector<std::uint32_t> indices) const;
  void pick(int row, Qt::KeyboardModifiers modifiers);
  void selectRows(int first, int last);
  void revealSelection();
  void fitColumns();
  void widenForVisibleFigures();
  void copySelectedRows();

  Listed listed_;
  DocumentModels& models_;
  Model* model_;
  /// Where a range of rows begins.
  int anchor_row_ = 0;
  bool selecting_ = false;
  QStringList fitted_titles_;
  Job copy_job_;
};

}  // namespace rotascope::ui
