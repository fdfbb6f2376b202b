// How the 3D view answers the mouse and the keys.
#include <QApplication>
#include <QMenu>
#include <QMouseEvent>
#include <algorithm>

#include "ui/scene_view/picking.h"
#include "ui/scene_view/scene_view.h"

namespace rotascope::ui {

Items SceneView::itemsAt(const QPointF& pixel) const {
  return current() ? pick(*drawing_, viewpoint(), size(), pixel) : Items();
}

void SceneView::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
}

void SceneView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() == Qt::NoButton) {
    pointer_ = event->position();
    const bool was_empty = hovered_.empty();
    hovered_ = itemsAt(pointer_);
    if (!was_empty || !hovered_.empty()) update();
    return;
  }
  dragging_ = dragging_ ||
              (event->position() - pressed_at_).manhattanLength() > QApplication::startDragDistance() / 2.0;
  if (!dragging_ || !drawing_) return;
  const QPointF drag = event->position() - std::exchange(pointer_, event->position());
  const bool orbit = event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier);
  models_.view.setViewpoint(orbit ? viewpoint().orbited(drag, size()) : viewpoint().panned(drag, size()));
}

void SceneView::mouseReleaseEvent(QMouseEvent* event) {
  if (std::exchange(dragging_, false)) {
    rest_.start();
    return;
  }
  Selection& selection = models_.selection;
  const Items picked = itemsAt(event->position());
  if (event->button() == Qt::RightButton) {
    const bool selected = std::ranges::includes(selection.items().cameras, picked.cameras) &&
                          std::ranges::includes(selection.items().edges, picked.edges);
    if (!selected) selection.set(picked);
    if (!actions().isEmpty()) QMenu::exec(actions(), event->globalPosition().toPoint(), nullptr, this);
  } else if (event->button() == Qt::LeftButton) {
    if (event->modifiers().testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier)) {
      selection.toggle(picked);
    } else {
      selection.set(picked);
      if (!picked.empty()) emit this->picked();
    }
  }
}

void SceneView::mouseDoubleClickEvent(QMouseEvent* event) {
  // The picture is about to move, so the release that follows is no click.
  dragging_ = true;
  pointer_ = event->position();
  if (models_.selection.items().empty()) {
    emit models_.view.fitRequested();
  } else {
    frameSelection();
  }
}

void SceneView::wheelEvent(QWheelEvent* event) {
  if (!drawing_) return;
  const double factor = std::pow(1.2, event->angleDelta().y() / 120.0);
  models_.view.setViewpoint(viewpoint().zoomed(factor, event->position(), size()));
}

void SceneView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const auto along = [key](Qt::Key less, Qt::Key more) {
    return key == more ? 20.0 : key == less ? -20.0 : 0.0;
  };
  const QPointF drag(along(Qt::Key_Left, Qt::Key_Right), along(Qt::Key_Up, Qt::Key_Down));
  const double zoom = key == Qt::Key_Plus || key == Qt::Key_Equal ? 1.2 : key == Qt::Key_Minus ? 1 / 1.2 : 1;
  if (!drawing_ || (drag.isNull() && zoom == 1)) {
    QWidget::keyPressEvent(event);
  } else if (drag.isNull()) {
    models_.view.setViewpoint(viewpoint().zoomed(zoom, QRectF(rect()).center(), size()));
  } else {
    const bool pan = event->modifiers().testFlag(Qt::ShiftModifier);
    models_.view.setViewpoint(pan ? viewpoint().panned(drag, size()) : viewpoint().orbited(drag, size()));
  }
}

void SceneView::leaveEvent(QEvent* /*event*/) {
  hovered_ = {};
  update();
}

}  // namespace rotascope::ui
