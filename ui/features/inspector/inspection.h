#pragma once

#include <QString>
#include <stop_token>
#include <vector>

#include "ui/document/selection.h"
#include "ui/scene_view/scales.h"

namespace rotascope::ui {

/// What the inspector says of a selection, in plain text.
struct Inspection {
  /// An entry of the list, which selects its items when it is clicked.
  struct Entry {
    QString text;
    QString value;
    Items items;
    bool alarming = false;
  };

  struct Figure {
    QString name;
    QString value;
    /// For a tooltip. Empty where the name says it all.
    QString explanation;
  };

  std::shared_ptr<const Problem> problem;
  /// Those whose photographs belong beside it: one camera, an edge's two, or none.
  std::vector<CameraIndex> cameras;
  QString title;
  QString sentence;
  std::vector<Figure> figures;
  QString list_title;
  QString list_explanation;
  std::vector<Entry> entries;
};

/// The edge, if one is selected alone or with its own cameras.
std::optional<EdgeIndex> soleEdgeOf(const Items& items, const CameraGraph& graph);

/// Runs on a worker. Throws Cancelled.
Inspection inspect(const Snapshot& snapshot, const Items& selected, const std::stop_token& stop);

}  // namespace rotascope::ui
