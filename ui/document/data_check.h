#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "rotascope/diagnosis/data_findings.h"

namespace rotascope::ui {

/// What the user and the check of the data make of an edge, from the least to the most alarming.
enum class EdgeStatus : std::uint8_t {
  Ordinary,
  Trusted,
  /// Too little checked for a gross error to show.
  Unchecked,
  Suspect,
  /// By a robust solve.
  Rejected,
};

/// "suspect", and so on. Empty for an ordinary edge.
const char* wordFor(EdgeStatus status);

/// The check of the data, arranged for the views.
struct DataCheck {
  Consistency consistency;
  DataSummary summary;
  std::vector<Finding> findings;
  /// The suspect edges, most suspect first, and then any others that were rejected.
  std::vector<EdgeIndex> flagged_edges;
  /// For each edge. Whether it is trusted is the scene's to say: see statusOf().
  std::vector<EdgeStatus> edge_statuses;
  /// For each camera, why it is in doubt.
  std::vector<std::optional<CameraDoubt>> doubts;

  bool isFlagged(EdgeIndex edge) const { return edge_statuses[edge] >= EdgeStatus::Suspect; }
  /// The other edges predict nothing for it, so it has no miss.
  bool isBridge(EdgeIndex edge) const {
    return consistency.misses_rad[edge] == 0 && consistency.redundancies[edge] == 0;
  }
};

/// `robust` may be null.
std::shared_ptr<const DataCheck> makeDataCheck(const Scene& scene, Consistency consistency,
                                               const RobustResult* robust);

/// `check` may be null.
EdgeStatus statusOf(EdgeIndex edge, const Scene& scene, const DataCheck* check);

/// In a few words, such as "edges disagree".
const char* wordsFor(CameraDoubt doubt);

}  // namespace rotascope::ui
