#include "ui/features/lessons/heat_map.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <cmath>

#include "ui/features/lessons/typesetter.h"
#include "ui/style/colours.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

struct MatrixName {
  const char* words;
  const char* tex;
};

MatrixName matrixName(teaching::MatrixKind kind) {
  switch (kind) {
    case teaching::MatrixKind::Measurements:
      return {"Measurements", R"(\tilde R)"};
    case teaching::MatrixKind::Multipliers:
      return {"Multipliers", R"(\Lambda)"};
    case teaching::MatrixKind::Certificate:
      return {"Certificate matrix", R"(\Lambda - \tilde R)"};
    case teaching::MatrixKind::World:
      return {"In the world's frame", R"(D_R (\Lambda - \tilde R) D_R^T)"};
    case teaching::MatrixKind::Laplacian:
      return {"Laplacian", R"(L \otimes I_3)"};
    case teaching::MatrixKind::Delta:
      return {"What noise adds", R"(\Delta)"};
    case teaching::MatrixKind::Gram:
      return {"Relative rotations", "Y"};
  }
  return {};
}

}  // namespace

HeatMap::HeatMap(teaching::MatrixKind kind) : kind_(kind) {
  setAccessibleName(matrixName(kind).words);
  setMouseTracking(true);
  setMinimumSize(12 * fontMetrics().height(), 9 * fontMetrics().height());
}

void HeatMap::setMatrix(teaching::Matrix matrix, std::optional<CameraIndex> marked) {
  matrix_ = std::move(matrix);
  marked_ = marked;
  // The scale never shrinks, so that colours can be compared while the control moves.
  for (std::size_t row = 0; row < matrix_.rows(); ++row) {
    for (int column = 0; column < matrix_.count(); ++column) {
      limit_ = std::max(limit_, std::round(std::abs(matrix_[row][column])));
    }
  }
  update();
}

QRectF HeatMap::square() const {
  const double line = fontMetrics().height();
  const double room = std::min(width() - 6.5 * line, height() - 3.4 * line);
  const auto rows = static_cast<double>(std::max<std::size_t>(matrix_.rows(), 1));
  const double side = room < 4 * rows ? room : rows * std::floor(room / rows);
  return {std::round((width() - side - 2.5 * line) / 2), std::round(3 * line), side, side};
}

QRectF HeatMap::cellOf(std::size_t row, std::size_t column) const {
  const QRectF area = square();
  const double side = area.width() / static_cast<double>(matrix_.rows());
  return {area.left() + side * static_cast<double>(column), area.top() + side * static_cast<double>(row),
          side, side};
}

QColor HeatMap::colourOf(double value) const {
  const Colours colours(palette());
  return mix(colours.background(), value < 0 ? colours.category(1) : colours.category(0),
             std::min(std::abs(value) / limit_, 1.0));
}

void HeatMap::paintEvent(QPaintEvent* /*event*/) {
  const Colours colours(palette());
  QPainter painter(this);
  painter.fillRect(rect(), colours.background());
  const MatrixName name = matrixName(kind_);
  QFont bold = font();
  bold.setBold(true);
  TypeBox title = TypeBox::of(QString(name.words) + "  ", bold);
  title.append(typeset(teaching::parseFormula(name.tex), 1.15 * QFontInfo(font()).pixelSize(), false, {}));
  title.paint(painter, {8, 6.0 + fontMetrics().ascent()}, colours.ink(), {});
  if (matrix_.rows() == 0) return;

  QImage image(matrix_.count(), matrix_.count(), QImage::Format_RGB32);
  for (int row = 0; row < image.height(); ++row) {
    for (int column = 0; column < image.width(); ++column)
      image.setPixelColor(column, row, colourOf(matrix_[row][column]));
  }
  painter.drawImage(square(), image);
  painter.setFont(font());
  paintBlocks(painter);
  paintScale(painter);
}

void HeatMap::paintBlocks(QPainter& painter) const {
  const Colours colours(palette());
  const QRectF area = square();
  const double line = fontMetrics().height();
  const std::size_t cameras = matrix_.rows() / 3;
  const double side = area.width() / static_cast<double>(cameras);
  const auto stride = static_cast<std::size_t>(std::ceil(1.2 * line / side));
  for (std::size_t camera = 0; camera < cameras; camera += stride) {
    const QPointF corner = cellOf(3 * camera, 3 * camera).topLeft();
    painter.setPen(colours.grid());
    if (stride == 1) {
      painter.drawLine(QPointF(corner.x(), area.top()), QPointF(corner.x(), area.bottom()));
      painter.drawLine(QPointF(area.left(), corner.y()), QPointF(area.right(), corner.y()));
    }
    painter.setPen(colours.quietInk());
    const QString label = QString::number(camera);
    painter.drawText(QRectF(corner.x(), area.top() - line - 1, side, line),
                     Qt::AlignCenter | Qt::TextDontClip, label);
    painter.drawText(QRectF(area.left() - line - 4, corner.y(), line, side),
                     Qt::AlignRight | Qt::AlignVCenter | Qt::TextDontClip, label);
  }
  painter.drawRect(area);
  if (!marked_) return;
  const QPointF corner = cellOf(3 * std::size_t{*marked_}, 3 * std::size_t{*marked_}).topLeft();
  painter.setPen(QPen(colours.selection(), 2));
  painter.drawRect(QRectF(corner.x(), area.top(), side, area.height()));
  painter.drawRect(QRectF(area.left(), corner.y(), area.width(), side));
}

void HeatMap::paintScale(QPainter& painter) const {
  const QRectF area = square();
  const double line = fontMetrics().height();
  const QRectF bar(area.right() + line, area.top(), 0.8 * line, area.height());
  QLinearGradient shades(bar.topLeft(), bar.bottomLeft());
  painter.setPen(Colours(palette()).quietInk());
  for (const double share : {0.0, 0.5, 1.0}) {
    const double value = limit_ * (1 - 2 * share);
    shades.setColorAt(share, colourOf(value));
    painter.drawText(QRectF(bar.right() + 4, bar.top() + share * (bar.height() - line), 3 * line, line),
                     Qt::AlignLeft | Qt::AlignVCenter, formatNumber(value));
  }
  painter.fillRect(bar, shades);
}

void HeatMap::mouseMoveEvent(QMouseEvent* event) {
  const QRectF area = square();
  if (matrix_.rows() == 0 || !area.contains(event->position())) return QToolTip::hideText();
  const QPointF place = (event->position() - area.topLeft()) * matrix_.count() / area.width();
  const int row = std::min(static_cast<int>(place.y()), matrix_.count() - 1);
  const int column = std::min(static_cast<int>(place.x()), matrix_.count() - 1);
  const QString value = formatNumber(std::round(1e9 * matrix_[row][column]) / 1e9);
  QToolTip::showText(event->globalPosition().toPoint(),
                     QString("%1, in the block of cameras %2 and %3").arg(value).arg(row / 3).arg(column / 3),
                     this);
}

}  // namespace rotascope::ui
