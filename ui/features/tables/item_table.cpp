#include "ui/features/tables/item_table.h"

#include <QRegularExpression>
#include <algorithm>
#include <cmath>

#include "rotascope/diagnosis/structure.h"
#include "rotascope/support/cancellation.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using Filter = std::function<bool(std::uint32_t item)>;

/// The camera of exactly this name or id, or else all whose names contain the text. Empty if there is none.
std::vector<bool> camerasMatching(const Scene& scene, const QString& text) {
  std::vector<bool> matches(scene.graph.cameraCount(), false);
  bool is_id = false;
  const std::optional<CameraIndex> by_id = scene.graph.indexOf(text.toULongLong(&is_id));
  const auto by_name = std::ranges::find(scene.camera_names, text.toStdString());
  if (by_name != scene.camera_names.end()) {
    matches[by_name - scene.camera_names.begin()] = true;
    return matches;
  }
  bool any = is_id && by_id;
  if (is_id && by_id) matches[*by_id] = true;
  for (std::size_t k = 0; k < scene.camera_names.size(); ++k) {
    if (toQString(scene.camera_names[k]).contains(text, Qt::CaseInsensitive)) matches[k] = any = true;
  }
  return any ? matches : std::vector<bool>();
}

/// Null unless the text compares a figure with a number. Without a column's name, it means the sorted one.
Filter comparisonFilter(const ItemTable& table, const QString& text) {
  static const QRegularExpression kComparison(R"(^(\w*)\s*(<=|>=|<|>|=)\s*([-+0-9.,e]+)\s*°?$)");
  const QRegularExpressionMatch match = kComparison.match(text);
  bool is_number = false;
  const double limit = match.captured(3).replace(',', '.').toDouble(&is_number);
  const QString name = match.captured(1);
  const auto column = std::ranges::find_if(table.columns, [&](const ItemColumn& candidate) {
    if (candidate.names) return false;
    const ItemColumn& sorted = table.columns[table.sort_column];
    return name.isEmpty() ? sorted.names || &candidate == &sorted
                          : candidate.title.startsWith(name, Qt::CaseInsensitive);
  });
  if (!is_number || column == table.columns.end()) return {};
  const QString relation = match.captured(2);
  return [value = column->value, limit, below = relation.contains('<'), above = relation.contains('>'),
          equal = relation.contains('=')](std::uint32_t item) {
    const double figure = value(item);
    return (below && figure < limit) || (above && figure > limit) || (equal && figure == limit);
  };
}

/// Null unless the text is the word for a status.
Filter statusFilter(const ItemTable& table, const QString& text) {
  const auto column = std::ranges::find(table.columns, "Status", &ItemColumn::title);
  using enum EdgeStatus;
  for (const EdgeStatus status : {Trusted, Unchecked, Suspect, Rejected}) {
    if (column == table.columns.end() || text.compare(wordFor(status), Qt::CaseInsensitive) != 0) continue;
    return
        [value = column->value, status](std::uint32_t e) { return value(e) == static_cast<double>(status); };
  }
  return {};
}

Filter makeFilter(Listed listed, const ItemTable& table, const QString& text) {
  if (text.isEmpty()) return [](std::uint32_t) { return true; };
  if (Filter comparison = comparisonFilter(table, text)) return comparison;
  if (Filter by_status = statusFilter(table, text)) return by_status;
  const Scene& scene = table.problem->scene();
  const std::span<const Edge> edges = scene.graph.edges();
  std::vector<bool> first = camerasMatching(scene, text);
  if (!first.empty()) {
    return [=](std::uint32_t k) {
      return listed == Listed::Cameras ? first[k] : first[edges[k].i] || first[edges[k].j];
    };
  }
  // Two cameras, such as 15-34. A space parts them if there is one, since names may hold hyphens.
  static const QRegularExpression kSpace("\\s+(?:[-–]\\s+)?");
  static const QRegularExpression kDash("[-–,]");
  const QStringList ends = text.split(text.contains(' ') ? kSpace : kDash, Qt::SkipEmptyParts);
  if (listed == Listed::Edges && ends.size() <= 2 && !ends.isEmpty()) {
    first = camerasMatching(scene, ends[0]);
    const std::vector<bool> second =
        ends.size() == 2 ? camerasMatching(scene, ends[1]) : std::vector<bool>(first.size(), true);
    if (!first.empty() && !second.empty()) {
      return [=](std::uint32_t e) {
        return (first[edges[e].i] && second[edges[e].j]) || (first[edges[e].j] && second[edges[e].i]);
      };
    }
  }
  return [](std::uint32_t) { return false; };
}

}  // namespace

QString asTabbedText(const ItemTable& table, std::span<const std::uint32_t> items) {
  QStringList cells;
  for (const ItemColumn& column : table.columns) cells << column.title;
  QString text = cells.join('\t') + '\n';
  for (const std::uint32_t item : table.items) {
    if (!std::ranges::binary_search(items, item)) continue;
    cells.clear();
    for (const ItemColumn& column : table.columns) {
      QString cell = column.text(item).simplified();
      // A spreadsheet would run a name that looks like a formula.
      if (column.names && !cell.isEmpty() && QStringView(u"=+-@\"").contains(cell[0])) cell.prepend('\'');
      cells << cell;
    }
    text += cells.join('\t') + '\n';
  }
  return text;
}

ItemTable makeItemTable(Listed listed, const std::shared_ptr<const Problem>& problem,
                        const std::shared_ptr<const Frame>& frame, const TableQuery& query,
                        const ItemTable* previous, const std::stop_token& stop) {
  ItemTable table{problem};
  const CameraGraph& graph = problem->graph();
  if (listed == Listed::Edges) {
    table.triangle_errors_rad =
        previous != nullptr && previous->problem == problem
            ? previous->triangle_errors_rad
            : std::make_shared<const std::vector<std::optional<float>>>(triangleErrorsRad(graph, stop));
  }
  table.columns = listed == Listed::Edges ? edgeColumns(table, frame)
                                          : cameraColumns(problem, frame, query.baseline.get());
  const auto sorted = std::ranges::find(table.columns, query.sort_by, &ItemColumn::title);
  table.sort_column = sorted == table.columns.end() ? 0 : static_cast<int>(sorted - table.columns.begin());

  const Filter filter = makeFilter(listed, table, query.filter.trimmed());
  const ItemColumn& column = table.columns[table.sort_column];
  table.rows.assign(listed == Listed::Edges ? graph.edgeCount() : graph.cameraCount(), ItemTable::kNotListed);
  std::vector<std::pair<double, std::uint32_t>> keys;
  for (std::size_t k = 0; k < (query.only ? query.only->size() : table.rows.size()); ++k) {
    const std::uint32_t item = query.only ? (*query.only)[k] : k;
    if (!filter(item)) continue;
    // Empty cells come last in either order.
    const double value = column.value(item);
    keys.emplace_back(std::isnan(value)                   ? HUGE_VAL
                      : query.order == Qt::AscendingOrder ? value
                                                          : -value,
                      item);
  }
  throwIfStopped(stop);
  std::sort(keys.begin(), keys.end());
  for (const auto& [key, item] : keys) {
    table.rows[item] = table.items.size();
    table.items.push_back(item);
  }
  return table;
}

}  // namespace rotascope::ui
