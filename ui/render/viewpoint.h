#pragma once

#include <QPointF>
#include <QSizeF>
#include <optional>
#include <span>

#include "rotascope/geometry/rotation.h"

namespace rotascope::ui {

/// Where a 3D view looks from. The eye's frame has x to the right, y up and z toward the viewer. Lengths are
/// those of the drawn scene, which is centred and has a radius of about 1.
struct Viewpoint {
  static constexpr double kFieldOfViewRad = toRadians(30);

  Vector3 focus;
  Rotation world_from_eye;
  double distance = 4;

  Vector3 eye() const { return focus + world_from_eye * Vector3{0, 0, distance}; }

  /// The pixel that shows a point, or nothing where it lies behind the eye.
  std::optional<QPointF> project(const Vector3& point, const QSizeF& view) const;

  /// After a drag of so many pixels.
  Viewpoint orbited(const QPointF& drag, const QSizeF& view) const;
  Viewpoint panned(const QPointF& drag, const QSizeF& view) const;
  /// Closer by `factor`, keeping what lies under the pixel in place.
  Viewpoint zoomed(double factor, const QPointF& pixel, const QSizeF& view) const;
  /// From the same direction, so that balls of radius `margin` around the points fill the view.
  Viewpoint fitted(std::span<const Vector3> points, double margin, const QSizeF& view) const;

  friend bool operator==(const Viewpoint&, const Viewpoint&) = default;
};

}  // namespace rotascope::ui
