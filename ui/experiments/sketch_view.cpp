#include "ui/experiments/sketch_view.h"

#include <QBuffer>
#include <QMouseEvent>
#include <QPainter>
#include <QPdfWriter>
#include <QToolTip>
#include <algorithm>

#include "rotascope/io/atomic_file.h"
#include "ui/dialogs/saving.h"
#include "ui/style/colours.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using experiments::Sketch;

QRectF rectOf(const Sketch::Box& box) {
  return {QPointF(box.top_left.x, box.top_left.y), QPointF(box.bottom_right.x, box.bottom_right.y)};
}

void paintStrokes(QPainter& painter, const std::vector<Sketch::Stroke>& strokes) {
  for (const auto& [from, to, colour, width, dashed] : strokes) {
    painter.setRenderHint(QPainter::Antialiasing, from.x != to.x && from.y != to.y);
    painter.setPen(QPen(QColor(colour), width, dashed ? Qt::DashLine : Qt::SolidLine));
    painter.drawLine(QLineF(from.x, from.y, to.x, to.y));
  }
}

void paintSketch(QPainter& painter, const Sketch& sketch, QFont font) {
  const experiments::Page& page = sketch.page;
  painter.fillRect(QRectF(0, 0, page.width, page.height), QColor(page.paper));
  paintStrokes(painter, sketch.grid);
  painter.setRenderHint(QPainter::Antialiasing);
  for (const Sketch::Box& box : sketch.boxes) painter.fillRect(rectOf(box), QColor(box.fill));
  paintStrokes(painter, sketch.strokes);
  font.setPixelSize(qRound(page.font_size));
  painter.setFont(font);
  painter.setPen(QColor(page.ink));
  for (const Sketch::Label& label : sketch.labels) {
    const QString text = withSubscripts(toQString(label.text));
    painter.save();
    painter.translate(label.at.x, label.at.y);
    painter.rotate(label.upward ? -90 : 0);
    painter.drawText(
        QPointF(-label.anchor * QFontMetricsF(font).horizontalAdvance(text), 0.35 * page.font_size), text);
    painter.restore();
  }
}

QByteArray toPdf(const Sketch& sketch, const QFont& font) {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  QPdfWriter writer(&buffer);
  writer.setResolution(72);
  writer.setPageSize(QPageSize(QSizeF(sketch.page.width, sketch.page.height), QPageSize::Point));
  writer.setPageMargins({});
  QPainter painter(&writer);
  paintSketch(painter, sketch, font);
  painter.end();
  return buffer.data();
}

}  // namespace

SketchView::SketchView() {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void SketchView::setDrawer(Drawer drawer, std::size_t row_length) {
  drawer_ = std::move(drawer);
  row_length_ = row_length;
  // Until the next painting, no click may name an item of the results before.
  sketch_ = {};
  update();
}

void SketchView::mark(std::optional<std::size_t> item) {
  marked_ = item;
  update();
}

std::optional<QRectF> SketchView::boxOf(std::size_t item) const {
  const auto found = std::ranges::find(sketch_.boxes, item, &Sketch::Box::item);
  return found == sketch_.boxes.end() ? std::nullopt : std::optional(rectOf(*found));
}

void SketchView::save(const QString& path) const {
  constexpr double kDensity = 2.5;
  const Sketch sketch = drawer_({});
  if (path.endsWith(".svg", Qt::CaseInsensitive)) return writeFileAtomically(toPath(path), toSvg(sketch));
  if (path.endsWith(".pdf", Qt::CaseInsensitive))
    return writeFileAtomically(toPath(path), toPdf(sketch, font()).toStdString());
  QImage image((kDensity * QSizeF(sketch.page.width, sketch.page.height)).toSize(), QImage::Format_RGB32);
  QPainter painter(&image);
  painter.scale(kDensity, kDensity);
  paintSketch(painter, sketch, font());
  painter.end();
  savePng(path, image);
}

QSize SketchView::sizeHint() const {
  return {28 * fontMetrics().height(), 20 * fontMetrics().height()};
}

QSize SketchView::minimumSizeHint() const {
  return {24 * fontMetrics().height(), 11 * fontMetrics().height()};
}

void SketchView::paintEvent(QPaintEvent* /*event*/) {
  const Colours colours(palette());
  sketch_ = drawer_({static_cast<double>(width()), static_cast<double>(height()),
                     static_cast<double>(QFontInfo(font()).pixelSize()), colours.background().rgb(),
                     colours.ink().rgb(), colours.grid().rgb()});
  QPainter painter(this);
  paintSketch(painter, sketch_, font());
  if (const std::optional<QRectF> box = marked_ ? boxOf(*marked_) : std::nullopt) {
    painter.setPen(QPen(colours.selection(), 2.5));
    painter.drawRect(*box);
  }
}

/// A minimum that one run found may be thinner than a pixel.
const Sketch::Box* SketchView::boxNear(const QPointF& pixel) const {
  for (const double slack : {0.0, 4.0}) {
    for (const Sketch::Box& box : sketch_.boxes) {
      if (!box.description.empty() && rectOf(box).adjusted(-slack, -slack, slack, slack).contains(pixel))
        return &box;
    }
  }
  return nullptr;
}

void SketchView::mouseMoveEvent(QMouseEvent* event) {
  const Sketch::Box* box = boxNear(event->position());
  setCursor(box != nullptr && box->item ? Qt::PointingHandCursor : Qt::ArrowCursor);
  QToolTip::showText(event->globalPosition().toPoint(),
                     box != nullptr ? toToolTip(toQString(box->description)) : QString(), this);
}

void SketchView::mouseReleaseEvent(QMouseEvent* event) {
  const Sketch::Box* box = event->button() == Qt::LeftButton ? boxNear(event->position()) : nullptr;
  const std::optional<std::size_t> item = box != nullptr ? box->item : std::nullopt;
  if (!item) return;
  mark(item);
  emit chosen(*item);
}

void SketchView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  const std::size_t at = marked_.value_or(0);
  const std::size_t stride = key == Qt::Key_Up || key == Qt::Key_Down ? row_length_ : 1;
  if (key == Qt::Key_Return || key == Qt::Key_Enter || key == Qt::Key_Space) {
    if (marked_ && boxOf(at)) emit chosen(at);
  } else if (key >= Qt::Key_Left && key <= Qt::Key_Down) {
    const std::size_t next = !marked_                                    ? 0
                             : key == Qt::Key_Right || key == Qt::Key_Up ? at + stride
                                                                         : at - stride;
    if (boxOf(next)) mark(next);
  } else {
    QWidget::keyPressEvent(event);
  }
}

}  // namespace rotascope::ui
