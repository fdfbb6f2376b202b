#pragma once

#include <QWidget>
#include <optional>

#include "rotascope/teaching/matrices.h"
#include "ui/scene_view/figure_source.h"
#include "ui/style/colours.h"

namespace rotascope::ui {

/// A matrix of 3 × 3 blocks, coloured by sign and size. Any thread can paint it.
struct HeatMapPicture {
  teaching::MatrixKind kind;
  teaching::Matrix matrix;
  /// A camera whose block row and column get a frame.
  std::optional<CameraIndex> marked;
  /// The size of entry at which the colours end.
  double limit = 1;
  Colours colours;
  QFont font;
  QSizeF size;
  bool with_title = true;

  /// Where all entries are drawn, and where one is.
  QRectF square() const;
  QRectF cellOf(std::size_t row, std::size_t column) const;
  /// Leaves the background as it is.
  void paint(QPainter& painter) const;

 private:
  QColor colourOf(double value) const;
  void paintBlocks(QPainter& painter) const;
  void paintScale(QPainter& painter) const;
};

/// Shows that picture. The pointer reads entries out.
class HeatMap : public QWidget, public FigureSource {
 public:
  explicit HeatMap(teaching::MatrixKind kind);

  void setMatrix(teaching::Matrix matrix, std::optional<CameraIndex> marked);
  const teaching::Matrix& matrix() const { return matrix_; }
  QRectF cellOf(std::size_t row, std::size_t column) const { return picture(size()).cellOf(row, column); }

  QString figureTitle() const override;
  FigurePainting figure(const FigureRequest& request) override;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  HeatMapPicture picture(const QSizeF& size) const;

  teaching::MatrixKind kind_;
  teaching::Matrix matrix_;
  std::optional<CameraIndex> marked_;
  double limit_ = 1;
};

}  // namespace rotascope::ui
