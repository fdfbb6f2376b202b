// The symbolic factorisation: which dense panels a factor has, and which update which.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rotascope/linalg/ordering.h"

namespace rotascope::detail {

/// The shape of the Cholesky factor, counted in nodes, so that it serves the n × n and the 3n × 3n
/// matrices alike. A "position" is a node's place in the elimination order.
struct Elimination {
  /// Wider panels would fall out of cache, and leave less to share between cores.
  static constexpr std::uint32_t kMaxPanelWidth = 48;

  /// Consecutive columns that share their rows, stored as one dense block: a supernode or a slice of one.
  struct Panel {
    std::uint32_t first_column = 0;
    std::uint32_t width = 0;
    /// The rows start with the panel's own columns.
    std::uint32_t height = 0;
    std::size_t first_row = 0;
    std::size_t first_value = 0;
  };

  /// An earlier panel whose rows from `first` on reach a later one; `count` of them are among its columns.
  struct Update {
    std::uint32_t source = 0;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  /// Consecutive panels for one thread. A task needs only tasks before it.
  struct Task {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
  };

  Elimination(const SparsityPattern& pattern, const Ordering& ordering);

  std::span<const std::uint32_t> rowsOf(const Panel& panel) const {
    return {rows.data() + panel.first_row, panel.height};
  }
  std::span<const Update> updatesOf(std::size_t panel) const {
    return {updates.data() + first_update[panel], updates.data() + first_update[panel + 1]};
  }

  std::vector<NodeIndex> node_at;
  std::vector<std::uint32_t> position_of;
  std::vector<Panel> panels;
  std::vector<std::uint32_t> rows;
  std::vector<Update> updates;
  std::vector<std::size_t> first_update;
  std::vector<Task> tasks;
  std::size_t value_count = 0;
  std::uint32_t max_height = 0;
  double flops = 0;
};

}  // namespace rotascope::detail
