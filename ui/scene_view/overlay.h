#pragma once

#include <QPainter>
#include <vector>

#include "ui/scene_view/drawing.h"

namespace rotascope::ui {

/// Paints the words over a rendered Drawing, with the painter's font.
class Overlay {
 public:
  Overlay(QPainter& painter, const Drawing& drawing, const Viewpoint& viewpoint, const QSizeF& view);

  /// Markers and camera labels, and if wanted the caption, the legends and the axes.
  void paint(bool with_caption = true);
  /// The room that the caption and the legends take.
  static std::vector<QRectF> captionAreas(const Drawing& drawing, const QFont& font, const QSizeF& view);
  /// A remark in the top right corner.
  void paintCorner(const QString& text);
  /// Marks what lies under the pointer, with a camera's own edges, and describes it there.
  void paintHover(const Items& hovered, const QPointF& pointer);

 private:
  void paintLabels();
  void paintMarkers();
  void paintAxes();
  void paintScaleBar();
  void paintEdgesOf(CameraIndex camera);
  void paintMarkerKey(double top);
  double paintLegend(const Legend& legend, double bottom);

  void paintCard(const QStringList& lines, const QPointF& top_left, bool framed);
  void paintVeil(const QRectF& area, bool framed = false);

  QPainter& painter_;
  const Drawing& drawing_;
  const Colours& colours_;
  Viewpoint viewpoint_;
  QSizeF view_;
  QFont font_;
  QFont bold_;
  QFontMetricsF metrics_;
  /// Where words stand already.
  std::vector<QRectF> veiled_;
};

}  // namespace rotascope::ui
