#pragma once

#include <QWidget>
#include <optional>

#include "rotascope/teaching/lesson.h"
#include "ui/panels/widgets.h"
#include "ui/view/scene_view.h"

namespace rotascope::ui {

/// An exhibit as a document's contents.
Contents contentsOf(const teaching::Exhibit& exhibit);

ViewOptions viewOptionsOf(const teaching::Look& look);

/// One scene of a lesson in the real 3D view, under its title and verdict. It has a document of its own, so
/// the user's is never touched.
class LessonScene : public QWidget {
  Q_OBJECT

 public:
  explicit LessonScene(JobPool& jobs);

  /// For a new step. The view follows with the next exhibit.
  void prepare(const teaching::Recipe& recipe, const teaching::Look& look);
  /// Calls `then` once the document holds the exhibit.
  void present(const teaching::Exhibit& exhibit, const std::vector<Vector3>& arrows,
               const std::function<void()>& then);

  Workspace& workspace() { return workspace_; }
  SceneView& view() { return view_; }
  const Card& heading() const { return heading_; }

  /// Or the heading's wrapping text would take the stage's rows out of their proportions.
  bool hasHeightForWidth() const override { return false; }

 signals:
  /// Camera 0 is being dragged round, where the step's control turns it. Counted from where the drag began,
  /// anticlockwise from above.
  void turnBegan();
  void turned(double angle_deg);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void applyLook();
  void showHeading(const Certificate& certificate, bool reweighted);
  /// Camera 0's pixel, if the pointer is on that camera.
  std::optional<QPointF> pivotUnder(const QPointF& pointer) const;

  Workspace workspace_;
  Card heading_;
  SceneView view_{workspace_};
  QString title_;
  teaching::Look look_;
  bool look_is_new_ = false;
  bool turnable_ = false;

  std::optional<QPointF> pivot_;
  QPointF pointer_;
  double turn_deg_ = 0;
};

}  // namespace rotascope::ui
