#include "ui/features/lessons/diagram_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>

#include "ui/features/lessons/typesetter.h"

namespace rotascope::ui {
namespace {

constexpr double kHandleRadiusPixels = 10;

}  // namespace

DiagramView::DiagramView() {
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
}

void DiagramView::clear() {
  handle_path_.clear();
  turn_deg_ = {};
  holds_handle_ = false;
  setDiagram({});
}

void DiagramView::setDiagram(teaching::Diagram diagram) {
  diagram_ = std::move(diagram);
  QStringList words{typesetLine(diagram_.title, font()).text()};
  for (const teaching::Diagram::KeyEntry& entry : diagram_.key)
    words << typesetLine(entry.text, font()).text();
  words.removeAll({});
  setAccessibleName(words.join("; "));
  update();
}

void DiagramView::setHandlePath(std::vector<Vector3> path) {
  handle_path_ = std::move(path);
  handle_position_ = 0;
}

void DiagramView::setHandlePosition(int position) {
  handle_position_ = position;
  update();
}

DiagramPicture DiagramView::picture(const QSizeF& size) const {
  DiagramPicture picture{diagram_, Colours(palette()), inPixels(font()), size};
  picture.diagram.azimuth_deg += turn_deg_.x();
  picture.diagram.elevation_deg += turn_deg_.y();
  return picture;
}

QPointF DiagramView::pixelOf(const Vector3& point) const {
  return picture(size()).projection().pixel_of(point).value_or(QPointF());
}

QString DiagramView::figureTitle() const {
  return diagram_.title.empty() ? "Diagram" : typesetLine(diagram_.title, font()).text();
}

FigurePainting DiagramView::figure(const FigureRequest& request) {
  if (diagram_.outline.empty()) return {};
  DiagramPicture copy = picture(request.view());
  copy.with_caption = request.with_caption;
  return request.onBackground(copy.colours.background(), [copy](QPainter& painter) { copy.paint(painter); });
}

void DiagramView::paintEvent(QPaintEvent* /*event*/) {
  const DiagramPicture shown = picture(size());
  QPainter painter(this);
  painter.fillRect(rect(), shown.colours.background());
  if (diagram_.outline.empty()) return;
  shown.paint(painter);
  painter.setFont(font());
  painter.setPen(shown.colours.quietInk());
  if (!isFlat()) {
    painter.drawText(
        rect().adjusted(0, 0, -8, -4), Qt::AlignRight | Qt::AlignBottom,
        handle_path_.empty() ? "Drag to look around" : "Drag the ring, or elsewhere to look around");
  }
  if (handle_path_.empty()) return;
  QColor fill = shown.colours.selection();
  fill.setAlpha(45);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(shown.colours.selection(), 1.6));
  painter.setBrush(fill);
  painter.drawEllipse(pixelOf(handle_path_[handle_position_]), kHandleRadiusPixels, kHandleRadiusPixels);
}

bool DiagramView::isOnHandle(const QPointF& pointer) const {
  return !handle_path_.empty() &&
         QLineF(pointer, pixelOf(handle_path_[handle_position_])).length() <= 1.8 * kHandleRadiusPixels;
}

void DiagramView::mousePressEvent(QMouseEvent* event) {
  pointer_ = event->position();
  holds_handle_ = isOnHandle(pointer_);
}

void DiagramView::mouseMoveEvent(QMouseEvent* event) {
  constexpr double kDegreesPerPixel = 0.4;
  const QPointF drag = event->position() - std::exchange(pointer_, event->position());
  if (!event->buttons().testFlag(Qt::LeftButton))
    return setCursor(isOnHandle(pointer_) ? Qt::OpenHandCursor : Qt::ArrowCursor);
  if (!holds_handle_ || handle_path_.empty()) return turnBy(kDegreesPerPixel * QPointF(-drag.x(), drag.y()));
  const DiagramProjection projection = picture(size()).projection();
  const auto nearest = std::ranges::min_element(handle_path_, {}, [&](const Vector3& point) {
    return QLineF(pointer_, projection.pixel_of(point).value_or(QPointF())).length();
  });
  emit handleDragged(static_cast<int>(nearest - handle_path_.begin()));
}

void DiagramView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  turnBy(-turn_deg_);
}

void DiagramView::keyPressEvent(QKeyEvent* event) {
  constexpr double kDegreesPerKey = 5;
  const auto pressed = [event](Qt::Key key) { return event->key() == key ? kDegreesPerKey : 0; };
  const QPointF angles_deg(pressed(Qt::Key_Left) - pressed(Qt::Key_Right),
                           pressed(Qt::Key_Down) - pressed(Qt::Key_Up));
  if (angles_deg.isNull()) return QWidget::keyPressEvent(event);
  turnBy(angles_deg);
}

void DiagramView::turnBy(const QPointF& angles_deg) {
  if (isFlat()) return;
  turn_deg_ += angles_deg;
  turn_deg_.setY(std::clamp(turn_deg_.y(), -90 - diagram_.elevation_deg, 90 - diagram_.elevation_deg));
  update();
}

}  // namespace rotascope::ui
