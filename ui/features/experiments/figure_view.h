#pragma once

#include <QWidget>
#include <functional>
#include <optional>

#include "rotascope/experiments/vector_figure.h"

namespace rotascope::ui {

/// An experiment's figure at the widget's size. The pointer describes a box, and a click chooses its item;
/// so do the arrow keys and Enter.
class FigureView : public QWidget {
  Q_OBJECT

 public:
  using Drawer = std::function<experiments::VectorFigure(const experiments::Canvas&)>;

  FigureView();

  /// Up and Down move by `row_length` items.
  void setDrawer(Drawer drawer, std::size_t row_length = 1);
  /// Puts a frame around an item.
  void mark(std::optional<std::size_t> item);
  /// Empty where the item is not drawn.
  std::optional<QRectF> boxOf(std::size_t item) const;

  /// Dark on white at a fixed size, as SVG, PDF or PNG by the suffix. Throws OutputError.
  void save(const QString& path) const;

  QSize sizeHint() const override;
  QSize minimumSizeHint() const override;

 signals:
  void chosen(std::size_t item);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  const experiments::VectorFigure::Box* boxNear(const QPointF& pixel) const;

  Drawer drawer_;
  std::size_t row_length_ = 1;
  /// As last painted.
  experiments::VectorFigure figure_;
  std::optional<std::size_t> marked_;
};

}  // namespace rotascope::ui
