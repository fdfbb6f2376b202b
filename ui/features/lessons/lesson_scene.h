#pragma once

#include <QWidget>
#include <optional>

#include "rotascope/teaching/lesson.h"
#include "ui/scene_view/figure_source.h"
#include "ui/scene_view/scene_view.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {

/// A scene's state as a document's contents.
Contents contentsOf(const teaching::SceneState& state);

ViewOptions viewOptionsOf(const teaching::ViewSpec& view_spec);

/// One scene of a lesson in the real 3D view, under its title and verdict. It has a document of its own, so
/// the user's is never touched.
class LessonScene : public QWidget, public FigureSource {
  Q_OBJECT

 public:
  explicit LessonScene(JobPool& jobs);

  /// For a new step. The view follows with the next state.
  void prepare(const teaching::SceneSpec& spec, const teaching::ViewSpec& view_spec);
  /// Calls `then` once the document holds the state.
  void present(const teaching::SceneState& state, const std::vector<Vector3>& arrows,
               const std::function<void()>& then);

  DocumentModels& models() { return models_; }
  SceneView& view() { return view_; }
  const Card& heading() const { return heading_; }

  QString figureTitle() const override { return title_.isEmpty() ? "Scene" : title_; }
  FigurePainting figure(const FigureRequest& request) override;

  /// Or the heading's wrapping text would take the rows of LessonViews out of their proportions.
  bool hasHeightForWidth() const override { return false; }

 signals:
  /// Camera 0 is being dragged round, where the step's control turns it. Counted from where the drag began,
  /// anticlockwise from above.
  void turnBegan();
  void turned(double angle_deg);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void applyViewSpec();
  Viewpoint fromAbove(const QSizeF& view) const;
  /// Whether the step looks from above, and the user has not moved the view.
  bool keepsFitFromAbove() const;
  void showFocus();
  void showHeading();
  /// Camera 0's pixel, if the pointer is on that camera.
  std::optional<QPointF> pivotUnder(const QPointF& pointer) const;

  DocumentModels models_;
  Card heading_;
  teaching::ViewSpec view_spec_;
  SceneView view_{models_};
  QString title_;
  bool view_spec_is_new_ = false;
  std::optional<Viewpoint> fitted_from_above_;
  bool turnable_ = false;

  std::optional<QPointF> pivot_;
  QPointF pointer_;
  double turn_deg_ = 0;
};

}  // namespace rotascope::ui
