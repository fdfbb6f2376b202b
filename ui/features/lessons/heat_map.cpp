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

QRectF HeatMapPicture::square() const {
  const double line = QFontMetrics(font).height();
  const double room = std::min(size.width() - 6.5 * line, size.height() - 3.4 * line);
  const auto rows = static_cast<double>(std::max<std::size_t>(matrix.rows(), 1));
  const double side = room < 4 * rows ? room : rows * std::floor(room / rows);
  return {std::round((size.width() - side - 2.5 * line) / 2), std::round(3 * line), side, side};
}

QRectF HeatMapPicture::cellOf(std::size_t row, std::size_t column) const {
  const QRectF area = square();
  const double side = area.width() / static_cast<double>(matrix.rows());
  return {area.left() + side * static_cast<double>(column), area.top() + side * static_cast<double>(row),
          side, side};
}

QColor HeatMapPicture::colourOf(double value) const {
  return mix(colours.background(), value < 0 ? colours.category(1) : colours.category(0),
             std::min(std::abs(value) / limit, 1.0));
}

void HeatMapPicture::paint(QPainter& painter) const {
  const MatrixName name = matrixName(kind);
  QFont bold = font;
  bold.setBold(true);
  TypeBox title = TypeBox::of(QString(name.words) + "  ", bold);
  title.append(typeset(teaching::parseFormula(name.tex), 1.15 * QFontInfo(font).pixelSize(), false, {}));
  if (with_title) title.paint(painter, {8, 6.0 + QFontMetrics(font).ascent()}, colours.ink(), {});
  if (matrix.rows() == 0) return;

  // Smoothed edges would show as seams between the cells.
  painter.setRenderHint(QPainter::Antialiasing, false);
  const QRectF first = cellOf(0, 0);
  for (int row = 0; row < matrix.count(); ++row) {
    for (int column = 0; column < matrix.count(); ++column) {
      if (matrix[row][column] != 0)
        painter.fillRect(first.translated(first.width() * QPointF(column, row)),
                         colourOf(matrix[row][column]));
    }
  }
  painter.setBrush(Qt::NoBrush);
  painter.setFont(font);
  paintBlocks(painter);
  paintScale(painter);
}

void HeatMapPicture::paintBlocks(QPainter& painter) const {
  const QRectF area = square();
  const double line = QFontMetrics(font).height();
  const std::size_t cameras = matrix.rows() / 3;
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
  if (!marked) return;
  const QPointF corner = cellOf(3 * std::size_t{*marked}, 3 * std::size_t{*marked}).topLeft();
  painter.setPen(QPen(colours.selection(), 2));
  painter.drawRect(QRectF(corner.x(), area.top(), side, area.height()));
  painter.drawRect(QRectF(area.left(), corner.y(), area.width(), side));
}

void HeatMapPicture::paintScale(QPainter& painter) const {
  const QRectF area = square();
  const double line = QFontMetrics(font).height();
  const QRectF bar(area.right() + line, area.top(), 0.8 * line, area.height());
  QLinearGradient shades(bar.topLeft(), bar.bottomLeft());
  painter.setPen(colours.quietInk());
  for (const double share : {0.0, 0.5, 1.0}) {
    const double value = limit * (1 - 2 * share);
    shades.setColorAt(share, colourOf(value));
    painter.drawText(QRectF(bar.right() + 4, bar.top() + share * (bar.height() - line), 3 * line, line),
                     Qt::AlignLeft | Qt::AlignVCenter, formatNumber(value));
  }
  painter.fillRect(bar, shades);
}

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

HeatMapPicture HeatMap::picture(const QSizeF& size) const {
  return {kind_, matrix_, marked_, limit_, Colours(palette()), inPixels(font()), size};
}

QString HeatMap::figureTitle() const {
  return accessibleName();
}

FigurePainting HeatMap::figure(const FigureRequest& request) {
  if (matrix_.rows() == 0) return {};
  HeatMapPicture copy = picture(request.view());
  copy.with_title = request.with_caption;
  return request.onBackground(copy.colours.background(), [copy](QPainter& painter) { copy.paint(painter); });
}

void HeatMap::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), Colours(palette()).background());
  picture(size()).paint(painter);
}

void HeatMap::mouseMoveEvent(QMouseEvent* event) {
  const QRectF area = picture(size()).square();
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
