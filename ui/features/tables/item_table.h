#pragma once

#include <QString>
#include <functional>
#include <limits>
#include <memory>
#include <stop_token>
#include <vector>

#include "ui/document/values.h"

namespace rotascope::ui {

// The content of the two tables. It is made on a worker, and the GUI thread only looks up the visible cells.

enum class Listed { Cameras, Edges };

/// An item is a camera's or an edge's index.
struct ItemColumn {
  QString title;
  QString explanation;
  /// What sorting and filters go by, in the unit shown. NaN where the item has none.
  std::function<double(std::uint32_t item)> value;
  std::function<QString(std::uint32_t item)> text;
  /// Whether the cell is to stand out. May be empty.
  std::function<bool(std::uint32_t item)> alarming;
  /// Names are set left and first sorted upward. Figures are set right and first sorted downward.
  bool names = false;
};

struct TableQuery {
  /// A column's title. If there is none of this title, the first column.
  QString sort_by;
  Qt::SortOrder order = Qt::DescendingOrder;
  /// Cameras by name or id, or a comparison such as "residual > 5".
  QString filter;
  /// Ascending. Where set, no other item is listed.
  std::optional<std::vector<std::uint32_t>> only;
  /// Gives the cameras a column of their differences from it. May be null.
  std::shared_ptr<const Baseline> baseline;
};

struct ItemTable {
  static constexpr std::uint32_t kNotListed = std::numeric_limits<std::uint32_t>::max();

  std::shared_ptr<const Problem> problem;
  /// Kept for the next table of the same problem.
  std::shared_ptr<const std::vector<std::optional<float>>> triangle_errors_rad;
  std::vector<ItemColumn> columns;
  int sort_column = 0;
  /// The item in each row.
  std::vector<std::uint32_t> items;
  /// For each item of the scene, its row or kNotListed.
  std::vector<std::uint32_t> rows;
};

/// `previous` may be null. Throws Cancelled.
ItemTable makeItemTable(Listed listed, const std::shared_ptr<const Problem>& problem,
                        const std::shared_ptr<const Frame>& frame, const TableQuery& query,
                        const ItemTable* previous, const std::stop_token& stop);

/// The titles and the listed rows of `items`, which ascend, for a spreadsheet.
QString asTabbedText(const ItemTable& table, std::span<const std::uint32_t> items);

std::vector<ItemColumn> cameraColumns(const std::shared_ptr<const Problem>& problem,
                                      const std::shared_ptr<const Frame>& frame, const Baseline* baseline);
std::vector<ItemColumn> edgeColumns(const ItemTable& table, const std::shared_ptr<const Frame>& frame);

}  // namespace rotascope::ui
