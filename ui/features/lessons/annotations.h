#pragma once

#include <QWidget>

#include "rotascope/teaching/diagram.h"
#include "rotascope/teaching/lesson.h"
#include "ui/scene_view/scene_view.h"

class QPainter;

namespace rotascope::ui {

/// The ghosts and forces that a view asks for, on the cameras as they are drawn.
teaching::Diagram annotationsOf(const Drawing& drawing, const teaching::ViewSpec& view_spec);

/// With the painter's font.
void paintAnnotations(QPainter& painter, const Drawing& drawing, const teaching::ViewSpec& view_spec,
                      const Viewpoint& viewpoint, const QSizeF& view, bool with_key);

/// A clear sheet over a 3D view, on which its annotations are painted. Both arguments must outlive it.
class AnnotationSheet : public QWidget {
 public:
  AnnotationSheet(SceneView& view, const teaching::ViewSpec& view_spec);

 protected:
  void paintEvent(QPaintEvent* event) override;
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  SceneView& view_;
  const teaching::ViewSpec& view_spec_;
};

}  // namespace rotascope::ui
