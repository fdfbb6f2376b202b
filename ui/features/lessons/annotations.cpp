#include "ui/features/lessons/annotations.h"

#include <QEvent>
#include <QPainter>

#include "rotascope/teaching/graph_diagrams.h"
#include "ui/features/lessons/diagram_painting.h"
#include "ui/scene_view/drawing.h"

namespace rotascope::ui {

teaching::Diagram annotationsOf(const Drawing& drawing, const teaching::ViewSpec& view_spec) {
  const teaching::PlacedCameras placed{drawing.snapshot.problem->scene(),
                                       drawing.snapshot.frame->world_from_camera, drawing.placed->positions,
                                       drawing.frustum_length};
  teaching::Diagram diagram;
  // The drawing may still be that of the step before.
  if (placed.scene.graph.edgeCount() > teaching::kMostAnnotatedEdges) return diagram;
  if (view_spec.ghosts) teaching::addGhosts(diagram, placed);
  if (view_spec.forces) teaching::addForces(diagram, placed);
  return diagram;
}

void paintAnnotations(QPainter& painter, const Drawing& drawing, const teaching::ViewSpec& view_spec,
                      const Viewpoint& viewpoint, const QSizeF& view, bool with_key) {
  const teaching::Diagram diagram = annotationsOf(drawing, view_spec);
  const auto pixel_of = [&](const Vector3& point) { return viewpoint.project(point, view); };
  paintShapes(painter, diagram, {viewpoint.world_from_eye, pixel_of}, drawing.snapshot.colours);
  if (with_key) paintKeyColumn(painter, diagram, {view.width(), view.height()}, drawing.snapshot.colours);
}

AnnotationSheet::AnnotationSheet(SceneView& view, const teaching::ViewSpec& view_spec)
    : QWidget(&view), view_(view), view_spec_(view_spec) {
  setAttribute(Qt::WA_TransparentForMouseEvents);
  view.installEventFilter(this);
}

void AnnotationSheet::paintEvent(QPaintEvent* /*event*/) {
  if (!view_.drawing()) return;
  QPainter painter(this);
  paintAnnotations(painter, *view_.drawing(), view_spec_, view_.viewpoint(), size(), true);
}

bool AnnotationSheet::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Resize) resize(view_.size());
  return false;
}

}  // namespace rotascope::ui
