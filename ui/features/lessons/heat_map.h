#pragma once

#include <QWidget>
#include <optional>

#include "rotascope/teaching/matrices.h"

namespace rotascope::ui {

/// A matrix of 3 × 3 blocks, coloured by sign and size. The pointer reads entries out.
class HeatMap : public QWidget {
 public:
  explicit HeatMap(teaching::MatrixKind kind);

  /// `marked` is a camera whose block row and column get a frame.
  void setMatrix(teaching::Matrix matrix, std::optional<CameraIndex> marked);
  const teaching::Matrix& matrix() const { return matrix_; }

  /// Where an entry is drawn.
  QRectF cellOf(std::size_t row, std::size_t column) const;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  QRectF square() const;
  QColor colourOf(double value) const;
  void paintBlocks(QPainter& painter) const;
  void paintScale(QPainter& painter) const;

  teaching::MatrixKind kind_;
  teaching::Matrix matrix_;
  std::optional<CameraIndex> marked_;
  /// The size of entry at which the colours end.
  double limit_ = 1;
};

}  // namespace rotascope::ui
