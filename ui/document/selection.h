#pragma once

#include <QObject>
#include <memory>
#include <vector>

#include "ui/document/document.h"

namespace rotascope::ui {

/// Cameras and edges, by their indices in the document's present scene.
struct Items {
  std::vector<CameraIndex> cameras;
  std::vector<EdgeIndex> edges;

  bool empty() const { return cameras.empty() && edges.empty(); }
  friend bool operator==(const Items&, const Items&) = default;
};

/// What is selected, for all views. It follows its cameras and edges through edits, and empties when another
/// scene opens.
class Selection : public QObject {
  Q_OBJECT

 public:
  /// Must connect before any view does, so that no view sees indices of the scene before.
  explicit Selection(const Document& document);

  /// Ascending, without repeats.
  const Items& items() const { return items_; }
  /// The same as indices of the base scene, which edits take.
  Items baseItems() const;
  /// "Selected: camera 3 and 12 edges". Something must be selected.
  QString text() const;

  /// In any order. Indices beyond the scene are dropped.
  void set(Items items);
  /// Adds what is not selected, and removes what is.
  void toggle(Items items);
  void clear() { set({}); }

 signals:
  void changed();

 private:
  void follow(const std::shared_ptr<const Problem>& problem);

  std::shared_ptr<const Problem> problem_;
  Items items_;
};

}  // namespace rotascope::ui
