#include "ui/features/experiments/figure_view.h"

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

using experiments::VectorFigure;

QRectF rectOf(const VectorFigure::Box& box) {
  return {QPointF(box.top_left.x, box.top_left.y), QPointF(box.bottom_right.x, box.bottom_right.y)};
}

void paintStrokes(QPainter& painter, const std::vector<VectorFigure::Stroke>& strokes) {
  for (const auto& [from, to, colour, width, dashed] : strokes) {
    painter.setRenderHint(QPainter::Antialiasing, from.x != to.x && from.y != to.y);
    painter.setPen(QPen(QColor(colour), width, dashed ? Qt::DashLine : Qt::SolidLine));
    painter.drawLine(QLineF(from.x, from.y, to.x, to.y));
  }
}

void paintFigure(QPainter& painter, const VectorFigure& figure, QFont font) {
  const experiments::Canvas& canvas = figure.canvas;
  painter.fillRect(QRectF(0, 0, canvas.width, canvas.height), QColor(canvas.background));
  paintStrokes(painter, figure.grid);
  painter.setRenderHint(QPainter::Antialiasing);
  for (const VectorFigure::Box& box : figure.boxes) painter.fillRect(rectOf(box), QColor(box.fill));
  paintStrokes(painter, figure.strokes);
  font.setPixelSize(qRound(canvas.font_size));
  painter.setFont(font);
  painter.setPen(QColor(canvas.ink));
  for (const VectorFigure::Label& label : figure.labels) {
    const QString text = withSubscripts(toQString(label.text));
    painter.save();
    painter.translate(label.at.x, label.at.y);
    painter.rotate(label.upward ? -90 : 0);
    painter.drawText(
        QPointF(-label.anchor * QFontMetricsF(font).horizontalAdvance(text), 0.35 * canvas.font_size), text);
    painter.restore();
  }
}

QByteArray toPdf(const VectorFigure& figure, const QFont& font) {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  QPdfWriter writer(&buffer);
  writer.setResolution(72);
  writer.setPageSize(QPageSize(QSizeF(figure.canvas.width, figure.canvas.height), QPageSize::Point));
  writer.setPageMargins({});
  QPainter painter(&writer);
  paintFigure(painter, figure, font);
  painter.end();
  return buffer.data();
}

}  // namespace

FigureView::FigureView() {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void FigureView::setDrawer(Drawer drawer, std::size_t row_length) {
  drawer_ = std::move(drawer);
  row_length_ = row_length;
  // Until the next painting, no click may name an item of the results before.
  figure_ = {};
  update();
}

void FigureView::mark(std::optional<std::size_t> item) {
  marked_ = item;
  update();
}

std::optional<QRectF> FigureView::boxOf(std::size_t item) const {
  const auto found = std::ranges::find(figure_.boxes, item, &VectorFigure::Box::item);
  return found == figure_.boxes.end() ? std::nullopt : std::optional(rectOf(*found));
}

void FigureView::save(const QString& path) const {
  constexpr double kDensity = 2.5;
  const VectorFigure figure = drawer_({});
  if (path.endsWith(".svg", Qt::CaseInsensitive)) return writeFileAtomically(toPath(path), toSvg(figure));
  if (path.endsWith(".pdf", Qt::CaseInsensitive))
    return writeFileAtomically(toPath(path), toPdf(figure, font()).toStdString());
  QImage image((kDensity * QSizeF(figure.canvas.width, figure.canvas.height)).toSize(), QImage::Format_RGB32);
  QPainter painter(&image);
  painter.scale(kDensity, kDensity);
  paintFigure(painter, figure, font());
  painter.end();
  savePng(path, image);
}

QSize FigureView::sizeHint() const {
  return {28 * fontMetrics().height(), 20 * fontMetrics().height()};
}

QSize FigureView::minimumSizeHint() const {
  return {24 * fontMetrics().height(), 11 * fontMetrics().height()};
}

void FigureView::paintEvent(QPaintEvent* /*event*/) {
  const Colours colours(palette());
  figure_ = drawer_({static_cast<double>(width()), static_cast<double>(height()),
                     static_cast<double>(QFontInfo(font()).pixelSize()), colours.background().rgb(),
                     colours.ink().rgb(), colours.grid().rgb()});
  QPainter painter(this);
  paintFigure(painter, figure_, font());
  if (const std::optional<QRectF> box = marked_ ? boxOf(*marked_) : std::nullopt) {
    painter.setPen(QPen(colours.selection(), 2.5));
    painter.drawRect(*box);
  }
}

/// A minimum that one run found may be thinner than a pixel.
const VectorFigure::Box* FigureView::boxNear(const QPointF& pixel) const {
  for (const double slack : {0.0, 4.0}) {
    for (const VectorFigure::Box& box : figure_.boxes) {
      if (!box.description.empty() && rectOf(box).adjusted(-slack, -slack, slack, slack).contains(pixel))
        return &box;
    }
  }
  return nullptr;
}

void FigureView::mouseMoveEvent(QMouseEvent* event) {
  const VectorFigure::Box* box = boxNear(event->position());
  setCursor(box != nullptr && box->item ? Qt::PointingHandCursor : Qt::ArrowCursor);
  QToolTip::showText(event->globalPosition().toPoint(),
                     box != nullptr ? toToolTip(toQString(box->description)) : QString(), this);
}

void FigureView::mouseReleaseEvent(QMouseEvent* event) {
  const VectorFigure::Box* box = event->button() == Qt::LeftButton ? boxNear(event->position()) : nullptr;
  const std::optional<std::size_t> item = box != nullptr ? box->item : std::nullopt;
  if (!item) return;
  mark(item);
  emit chosen(*item);
}

void FigureView::keyPressEvent(QKeyEvent* event) {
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
