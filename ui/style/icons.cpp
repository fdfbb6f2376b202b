#include "ui/style/icons.h"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>

namespace rotascope::ui {
namespace {

/// On a square of 16 units.
void drawSymbol(QPainter& painter, Symbol symbol) {
  switch (symbol) {
    case Symbol::Open:
      painter.setBrush(Qt::NoBrush);
      painter.drawPolygon(QPolygonF({{2, 3.5}, {6, 3.5}, {7.5, 5.5}, {14, 5.5}, {14, 13}, {2, 13}}));
      break;
    case Symbol::Run:
      painter.drawPolygon(QPolygonF({{4.5, 3}, {13, 8}, {4.5, 13}}));
      break;
    case Symbol::Pause:
      painter.drawRects({QRectF(4.5, 3.5, 2, 9), QRectF(9.5, 3.5, 2, 9)});
      break;
    case Symbol::Step:
      painter.drawPolygon(QPolygonF({{3.5, 3.5}, {10, 8}, {3.5, 12.5}}));
      painter.drawRect(QRectF(12, 3.5, 0.6, 9));
      break;
    case Symbol::Stop:
      painter.drawRect(QRectF(4, 4, 8, 8));
      break;
    case Symbol::Fit:
      for (int corner = 0; corner < 4; ++corner) {
        painter.drawPolyline(QPolygonF({{2.5, 6}, {2.5, 2.5}, {6, 2.5}}));
        painter.translate(16, 0);
        painter.rotate(90);
      }
      break;
    case Symbol::Float:
      painter.setBrush(Qt::NoBrush);
      painter.drawRect(QRectF(3, 6, 7, 7));
      painter.drawPolyline(QPolygonF({{6, 3}, {13, 3}, {13, 10}}));
      break;
    case Symbol::Close:
      painter.drawLines({QLineF(4.5, 4.5, 11.5, 11.5), QLineF(4.5, 11.5, 11.5, 4.5)});
      break;
  }
}

class SymbolEngine : public QIconEngine {
 public:
  explicit SymbolEngine(Symbol symbol) : symbol_(symbol) {}

  QIconEngine* clone() const override { return new SymbolEngine(symbol_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
    const auto group = mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active;
    const QColor ink = QGuiApplication::palette().color(group, QPalette::ButtonText);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(rect.topLeft());
    painter->scale(rect.width() / 16.0, rect.height() / 16.0);
    painter->setPen(QPen(ink, 1.4, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter->setBrush(ink);
    drawSymbol(*painter, symbol_);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap pixmap(size);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    paint(&painter, pixmap.rect(), mode, state);
    return pixmap;
  }

 private:
  Symbol symbol_;
};

}  // namespace

QIcon iconOf(Symbol symbol) {
  return QIcon(new SymbolEngine(symbol));
}

}  // namespace rotascope::ui
