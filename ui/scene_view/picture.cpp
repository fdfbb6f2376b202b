#include "ui/scene_view/picture.h"

#include <QPainter>
#include <algorithm>

#include "ui/scene_view/overlay.h"

namespace rotascope::ui {
namespace {

/// A smaller photograph is a smudge.
constexpr double kLeastThumbnailPixels = 10;
/// As many as can be painted in a small part of a frame's time.
constexpr std::size_t kMostThumbnails = 150;

/// Empty where a corner lies behind the eye.
QPolygonF imagePlaneOf(const Drawing& drawing, CameraIndex camera, const Viewpoint& viewpoint,
                       const QSizeF& view) {
  const Frustum frustum = drawing.frustum(camera);
  QPolygonF corners;
  for (std::size_t k = 1; k <= 4; ++k) {
    const auto corner = viewpoint.project(frustum[k], view);
    if (!corner) return {};
    corners << *corner;
  }
  return corners;
}

void paintBatch(QPainter& painter, const Batch& batch, const Viewpoint& viewpoint, const QSizeF& view) {
  const auto corner_count = static_cast<qsizetype>(batch.shape);
  const QRectF sight = QRectF({}, view).adjusted(-batch.width, -batch.width, batch.width, batch.width);
  for (std::size_t first = 0; first < batch.xyz.size(); first += 3 * corner_count) {
    QPolygonF corners;
    for (std::size_t k = first; k < first + 3 * corner_count; k += 3) {
      if (const auto at = viewpoint.project({batch.xyz[k], batch.xyz[k + 1], batch.xyz[k + 2]}, view))
        corners << *at;
    }
    if (corners.size() < corner_count || !sight.intersects(corners.boundingRect().adjusted(0, 0, 1, 1)))
      continue;
    const QColor colour(batch.rgb[first], batch.rgb[first + 1], batch.rgb[first + 2]);
    if (batch.shape == Batch::Shape::Lines) {
      painter.setPen(QPen(colour, batch.width, Qt::SolidLine, Qt::RoundCap));
      painter.drawLine(corners[0], corners[1]);
    } else if (batch.shape == Batch::Shape::Triangles) {
      // The outline closes the seam between two triangles.
      painter.setPen(QPen(colour, 0.5, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
      painter.setBrush(colour);
      painter.drawConvexPolygon(corners);
    } else {
      const double radius = batch.width / 2;
      painter.fillRect(QRectF(corners[0], QSizeF()).adjusted(-radius, -radius, radius, radius), colour);
    }
  }
}

}  // namespace

std::vector<CameraIndex> camerasToIllustrate(const Drawing& drawing, const Viewpoint& viewpoint,
                                             const QSizeF& view) {
  std::vector<std::pair<double, CameraIndex>> by_size;
  for (const CameraIndex camera : drawing.shown.cameras) {
    const QRectF box = imagePlaneOf(drawing, camera, viewpoint, view).boundingRect();
    const double size = std::max(box.width(), box.height());
    if (size >= kLeastThumbnailPixels && box.intersects({{}, view})) by_size.emplace_back(size, camera);
  }
  std::ranges::sort(by_size, std::greater());
  std::vector<CameraIndex> cameras;
  for (std::size_t k = 0; k < std::min(by_size.size(), kMostThumbnails); ++k)
    cameras.push_back(by_size[k].second);
  return cameras;
}

void paintThumbnails(QPainter& painter, const Drawing& drawing, const Viewpoint& viewpoint,
                     const QSizeF& view, std::span<const Thumbnail> thumbnails) {
  for (auto thumbnail = thumbnails.rbegin(); thumbnail != thumbnails.rend(); ++thumbnail) {
    const QPolygonF plane = imagePlaneOf(drawing, thumbnail->camera, viewpoint, view);
    QTransform onto_plane;
    if (thumbnail->image.isNull() || !QTransform::squareToQuad(plane, onto_plane)) continue;
    painter.save();
    painter.setTransform(onto_plane, true);
    // A little inside, so that the frustum's colour shows as a frame.
    painter.drawImage(QRectF(0.04, 0.05, 0.92, 0.9), thumbnail->image);
    painter.restore();
  }
}

void ScenePicture::paint(QPainter& painter) const {
  request.prepare(painter, drawing->snapshot.colours.background());
  const QSizeF view = request.view();
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  painter.setFont(font);
  for (const Batch& batch : drawing->batches) paintBatch(painter, batch, viewpoint, view);
  paintThumbnails(painter, *drawing, viewpoint, view, thumbnails);
  Overlay(painter, *drawing, viewpoint, view).paint(request.with_caption);
}

}  // namespace rotascope::ui
