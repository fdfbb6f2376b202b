#pragma once

#include <QWidget>

#include "ui/features/lessons/diagram_painting.h"
#include "ui/scene_view/figure_source.h"

namespace rotascope::ui {

/// Shows a diagram. A drag on its handle moves the step's control. Any other drag, or an arrow key, turns a
/// picture that is not flat, and a double click turns it back.
class DiagramView : public QWidget, public FigureSource {
  Q_OBJECT

 public:
  DiagramView();

  /// For a new step: empty, with no handle, and not turned.
  void clear();
  void setDiagram(teaching::Diagram diagram);
  const teaching::Diagram& diagram() const { return diagram_; }
  /// The handle's place for each position of the control, and the position on show.
  void setHandlePath(std::vector<Vector3> path);
  void setHandlePosition(int position);

  QPointF pixelOf(const Vector3& point) const;

  QString figureTitle() const override;
  FigurePainting figure(const FigureRequest& request) override;

 signals:
  void handleDragged(int position);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  DiagramPicture picture(const QSizeF& size) const;
  bool isFlat() const { return diagram_.elevation_deg == 90; }
  bool isOnHandle(const QPointF& pointer) const;
  void turnBy(const QPointF& angles_deg);

  teaching::Diagram diagram_;
  std::vector<Vector3> handle_path_;
  int handle_position_ = 0;
  /// Added to the diagram's azimuth and elevation.
  QPointF turn_deg_;
  QPointF pointer_;
  bool holds_handle_ = false;
};

}  // namespace rotascope::ui
