#include "ui/render/viewpoint.h"

#include <algorithm>
#include <cmath>

namespace rotascope::ui {
namespace {

double focalPixels(const QSizeF& view) {
  return std::max(view.height(), 1.0) / (2 * std::tan(Viewpoint::kFieldOfViewRad / 2));
}

}  // namespace

std::optional<QPointF> Viewpoint::project(const Vector3& point, const QSizeF& view) const {
  const Vector3 seen = world_from_eye.inverse() * (point - focus);
  const double depth = distance - seen.z;
  if (depth < 1e-3 * distance) return {};
  const double scale = focalPixels(view) / depth;
  return QPointF(view.width() / 2 + scale * seen.x, view.height() / 2 - scale * seen.y);
}

Viewpoint Viewpoint::orbited(const QPointF& drag, const QSizeF& view) const {
  const double rad_per_pixel = std::numbers::pi / std::max(view.height(), 1.0);
  const Rotation turn = Rotation::fromAxisAngle(-rad_per_pixel * Vector3{drag.y(), drag.x(), 0});
  return {focus, (world_from_eye * turn).normalized(), distance};
}

Viewpoint Viewpoint::panned(const QPointF& drag, const QSizeF& view) const {
  const Vector3 shift = (distance / focalPixels(view)) * Vector3{-drag.x(), drag.y(), 0};
  return {focus + world_from_eye * shift, world_from_eye, distance};
}

Viewpoint Viewpoint::zoomed(double factor, const QPointF& pixel, const QSizeF& view) const {
  const QPointF off_centre = pixel - QPointF(view.width(), view.height()) / 2;
  Viewpoint moved = panned(-off_centre, view);
  moved.distance = std::clamp(distance / factor, 1e-4, 1e3);
  return moved.panned(off_centre, view);
}

Viewpoint Viewpoint::fitted(std::span<const Vector3> points, double margin, const QSizeF& view) const {
  if (points.empty()) return *this;
  // The four sides of the view pyramid are pushed in until each touches a ball.
  const double slope_x = std::max(view.width(), 1.0) / (2 * focalPixels(view));
  const double slope_y = 0.94 * std::tan(kFieldOfViewRad / 2);
  double left = -INFINITY;
  double right = -INFINITY;
  double bottom = -INFINITY;
  double top = -INFINITY;
  double depth_sum = 0;
  for (const Vector3& point : points) {
    const Vector3 p = world_from_eye.inverse() * point;
    left = std::max(left, slope_x * p.z - p.x + margin);
    right = std::max(right, slope_x * p.z + p.x + margin);
    bottom = std::max(bottom, slope_y * p.z - p.y + margin);
    top = std::max(top, slope_y * p.z + p.y + margin);
    depth_sum += p.z;
  }
  const double eye_z = std::max((left + right) / (2 * slope_x), (bottom + top) / (2 * slope_y));
  const Vector3 centre{(right - left) / 2, (top - bottom) / 2,
                       depth_sum / static_cast<double>(points.size())};
  return {world_from_eye * centre, world_from_eye, std::max(eye_z - centre.z, 1e-4)};
}

}  // namespace rotascope::ui
