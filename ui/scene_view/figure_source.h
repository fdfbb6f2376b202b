#pragma once

#include <QFontInfo>
#include <QPainter>
#include <QSize>
#include <algorithm>
#include <functional>

namespace rotascope::ui {

/// Paints within a rectangle at the origin. It holds copies, so any thread can run it.
using FigurePainting = std::function<void(QPainter&)>;

struct FigureRequest {
  QSize size;
  bool with_caption = true;
  bool transparent = false;

  /// Lines and words grow with the picture, so that they keep their share of it.
  double density() const { return std::max(1.0, std::min(size.width() / 960.0, size.height() / 540.0)); }
  /// In device-independent pixels.
  QSizeF view() const { return QSizeF(size) / density(); }

  /// Paints the background, and scales the painter to view().
  void prepare(QPainter& painter, const QColor& background) const {
    if (!transparent) painter.fillRect(QRect({}, size), background);
    painter.scale(density(), density());
  }

  /// The whole figure, from a painting of view()'s size.
  FigurePainting onBackground(const QColor& background, const FigurePainting& painting) const {
    return [request = *this, background, painting](QPainter& painter) {
      request.prepare(painter, background);
      painting(painter);
    };
  }
};

/// So that words have one size on any device.
inline QFont inPixels(QFont font) {
  font.setPixelSize(QFontInfo(font).pixelSize());
  return font;
}

/// A widget that can be exported as a picture, while it stands in the place of the user's scene.
class FigureSource {
 public:
  virtual ~FigureSource() = default;

  virtual QString figureTitle() const = 0;
  /// Empty while nothing is drawn.
  virtual FigurePainting figure(const FigureRequest& request) = 0;
};

}  // namespace rotascope::ui
