// Groups the factor's columns into panels, and the panels into tasks for threads.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/elimination.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "rotascope/support/indices.h"

namespace rotascope::detail {
namespace {

using Positions = std::vector<std::uint32_t>;
constexpr std::uint32_t kNoParent = -1;

/// Reorders the nodes, with no change in fill, so that each subtree of the elimination tree is consecutive.
Positions postordered(const SparsityPattern& pattern, const Positions& node_at) {
  const std::uint32_t size = node_at.size();
  const Positions position_of = placesIn(node_at);
  Positions parent(size, kNoParent);
  Positions ancestor(size, kNoParent);
  Positions subtree_size(size, 1);
  for (std::uint32_t column = 0; column < size; ++column) {
    for (const Link& link : pattern[node_at[column]]) {
      for (std::uint32_t node = position_of[link.node]; node < column;) {
        const std::uint32_t next = std::exchange(ancestor[node], column);
        if (next == kNoParent) {
          parent[node] = column;
          subtree_size[column] += subtree_size[node];
        }
        node = next;
      }
    }
  }
  Positions reordered(size);
  Positions& free_end = ancestor;
  std::uint32_t free_end_of_roots = size;
  for (std::uint32_t column = size; column-- > 0;) {
    std::uint32_t& end = parent[column] == kNoParent ? free_end_of_roots : free_end[parent[column]];
    reordered[end - 1] = node_at[column];
    free_end[column] = end - 1;
    end -= subtree_size[column];
  }
  return reordered;
}

void appendPanel(Elimination& shape, std::uint32_t first_column, std::uint32_t width, const Positions& rows) {
  const std::uint32_t height = rows.size();
  shape.panels.push_back({first_column, width, height, shape.rows.size(), shape.value_count});
  shape.rows.insert(shape.rows.end(), rows.begin(), rows.end());
  shape.value_count += std::size_t{width} * height;
  shape.max_height = std::max(shape.max_height, height);
}

void buildFullPanels(Elimination& shape) {
  const std::uint32_t size = shape.node_at.size();
  for (std::uint32_t first = 0; first < size; first += Elimination::kMaxPanelWidth) {
    Positions rows(size - first);
    std::iota(rows.begin(), rows.end(), first);
    appendPanel(shape, first, std::min(Elimination::kMaxPanelWidth, size - first), rows);
  }
}

/// Grows panels column by column. A column joins the open panel while that stores few explicit zeros.
class PanelBuilder {
 public:
  PanelBuilder(Elimination& shape, const SparsityPattern& pattern)
      : shape_(shape),
        pattern_(pattern),
        in_panel_(shape.node_at.size(), kNoParent),
        first_child_(shape.node_at.size(), kNoParent) {}

  void build() {
    const std::uint32_t size = shape_.node_at.size();
    for (std::uint32_t column = 0; column < size; ++column) {
      if (column > 0 && tryToJoin(column)) continue;
      if (column > 0) close(column);
      first_column_ = column;
      zeros_ = 0;
      rows_.clear();
      addRowsOf(column);
    }
    close(size);
  }

 private:
  void addRow(std::uint32_t row) {
    if (std::exchange(in_panel_[row], first_column_) != first_column_) rows_.push_back(row);
  }

  void addRowsOf(std::uint32_t column) {
    addRow(column);
    for (const Link& link : pattern_[shape_.node_at[column]]) {
      if (const std::uint32_t row = shape_.position_of[link.node]; row > column) addRow(row);
    }
    for (std::uint32_t child = first_child_[column]; child != kNoParent; child = next_sibling_[child]) {
      const Elimination::Panel& panel = shape_.panels[child];
      for (const std::uint32_t row : shape_.rowsOf(panel).subspan(panel.width)) addRow(row);
    }
  }

  bool tryToJoin(std::uint32_t column) {
    const std::size_t width = column - first_column_;
    if (in_panel_[column] != first_column_ || width == Elimination::kMaxPanelWidth) return false;
    const std::size_t height = rows_.size();
    addRowsOf(column);
    const std::size_t zeros = zeros_ + (rows_.size() - height) * width;
    if (zeros <= 6 + (width + 1) * rows_.size() / 8) {
      zeros_ = zeros;
      return true;
    }
    rows_.resize(height);
    return false;
  }

  void close(std::uint32_t end_column) {
    const std::uint32_t width = end_column - first_column_;
    std::ranges::sort(rows_);
    const std::uint32_t panel = shape_.panels.size();
    next_sibling_.push_back(rows_.size() > width ? std::exchange(first_child_[rows_[width]], panel)
                                                 : kNoParent);
    appendPanel(shape_, first_column_, width, rows_);
  }

  Elimination& shape_;
  const SparsityPattern& pattern_;
  Positions in_panel_;  // for each row, the first column of the last panel that took it
  Positions first_child_;
  Positions next_sibling_;
  Positions rows_;
  std::uint32_t first_column_ = 0;
  std::size_t zeros_ = 0;
};

/// Fills in the updates, and returns each panel's parent.
Positions listUpdates(Elimination& shape) {
  const std::uint32_t panel_count = shape.panels.size();
  Positions panel_of(shape.node_at.size());
  for (std::uint32_t p = 0; p < panel_count; ++p) {
    std::fill_n(panel_of.begin() + shape.panels[p].first_column, shape.panels[p].width, p);
  }
  const auto for_each_update = [&](const auto& visit) {
    for (std::uint32_t source = 0; source < panel_count; ++source) {
      const auto rows = shape.rowsOf(shape.panels[source]);
      for (std::uint32_t first = shape.panels[source].width, end = first; first < rows.size(); first = end) {
        const std::uint32_t target = panel_of[rows[first]];
        while (end < rows.size() && panel_of[rows[end]] == target) ++end;
        visit(target, Elimination::Update{source, first, end - first});
      }
    }
  };
  Positions parent(panel_count, kNoParent);
  shape.first_update.assign(panel_count + 1, 0);
  for_each_update([&](std::uint32_t target, const Elimination::Update& update) {
    ++shape.first_update[target + 1];
    parent[update.source] = std::min(parent[update.source], target);
  });
  std::partial_sum(shape.first_update.begin(), shape.first_update.end(), shape.first_update.begin());
  shape.updates.resize(shape.first_update.back());
  std::vector<std::size_t> next = shape.first_update;
  for_each_update([&](std::uint32_t target, const Elimination::Update& update) {
    shape.updates[next[target]++] = update;
  });
  return parent;
}

/// Small subtrees come first, as they wait for nothing. The panels above them follow in order.
void planTasks(Elimination& shape, const Positions& parent) {
  constexpr double kFlopsPerUpdate = 500;  // what the bookkeeping of one update is worth
  const std::uint32_t panel_count = shape.panels.size();
  std::vector<double> work(panel_count);
  std::vector<double> subtree_work(panel_count);
  for (std::uint32_t p = 0; p < panel_count; ++p) {
    const Elimination::Panel& panel = shape.panels[p];
    work[p] = kFlopsPerUpdate + 1.0 * panel.width * panel.width * panel.height;
    for (const Elimination::Update& update : shape.updatesOf(p)) {
      const Elimination::Panel& source = shape.panels[update.source];
      work[p] += kFlopsPerUpdate + 2.0 * source.width * update.count * (source.height - update.first);
    }
    shape.flops += work[p];
    subtree_work[p] += work[p];
    if (parent[p] != kNoParent) subtree_work[parent[p]] += subtree_work[p];
  }
  const double share = shape.flops / 32;
  std::vector<Elimination::Task> above;
  double open_work = 0;
  for (std::uint32_t p = 0; p < panel_count; ++p) {
    const bool low = subtree_work[p] <= share;
    auto& tasks = low ? shape.tasks : above;
    const bool follows = !tasks.empty() && tasks.back().end == p;
    const bool subtree_ended = follows && parent[p - 1] != kNoParent && subtree_work[parent[p - 1]] > share;
    const bool full = low ? subtree_ended && open_work > share / 2 : open_work > share / 32;
    if (!follows || full) {
      tasks.push_back({p, p});
      open_work = 0;
    }
    ++tasks.back().end;
    open_work += work[p];
  }
  shape.tasks.insert(shape.tasks.end(), above.begin(), above.end());
}

}  // namespace

Elimination::Elimination(const SparsityPattern& pattern, const Ordering& ordering)
    : node_at(ordering.dense ? ordering.nodes : postordered(pattern, ordering.nodes)),
      position_of(placesIn(node_at)) {
  if (ordering.dense) {
    buildFullPanels(*this);
  } else {
    PanelBuilder(*this, pattern).build();
  }
  planTasks(*this, listUpdates(*this));
}

}  // namespace rotascope::detail
