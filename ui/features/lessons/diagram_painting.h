#pragma once

#include <QFont>
#include <QPointF>
#include <QSizeF>
#include <functional>
#include <optional>

#include "rotascope/geometry/rotation.h"
#include "rotascope/teaching/diagram.h"
#include "ui/style/colours.h"

class QPainter;

namespace rotascope::ui {

/// How a diagram's space is seen. The eye's frame is that of a Viewpoint.
struct DiagramProjection {
  Rotation world_from_eye;
  /// Empty for a point behind the eye.
  std::function<std::optional<QPointF>(const Vector3&)> pixel_of;
};

// These need no OpenGL, so any thread can paint, and lines stay lines in a vector file.

/// The shapes from the back to the front, and then the labels, in the painter's font.
void paintShapes(QPainter& painter, const teaching::Diagram& diagram, const DiagramProjection& projection,
                 const Colours& colours);

/// The key as a column, above and to the left of a point.
void paintKeyColumn(QPainter& painter, const teaching::Diagram& diagram, const QPointF& bottom_right,
                    const Colours& colours);

/// A diagram by itself, under its title and key. It is in parallel projection, so that heights compare.
struct DiagramPicture {
  teaching::Diagram diagram;
  Colours colours;
  QFont font;
  QSizeF size;
  bool with_caption = true;

  DiagramProjection projection() const;
  /// Leaves the background as it is.
  void paint(QPainter& painter) const;
};

}  // namespace rotascope::ui
