#pragma once

#include <QFont>
#include <QImage>
#include <vector>

#include "ui/scene_view/drawing.h"
#include "ui/scene_view/figure_source.h"

namespace rotascope::ui {

/// A camera's photograph, to be painted on its image plane.
struct Thumbnail {
  CameraIndex camera = 0;
  QImage image;
};

/// The drawn cameras whose image planes are in sight and large enough for a photograph, largest first.
std::vector<CameraIndex> camerasToIllustrate(const Drawing& drawing, const Viewpoint& viewpoint,
                                             const QSizeF& view);
/// The first comes out on top.
void paintThumbnails(QPainter& painter, const Drawing& drawing, const Viewpoint& viewpoint,
                     const QSizeF& view, std::span<const Thumbnail> thumbnails);

/// The scene as a figure. It needs no OpenGL, so any thread can paint it, and lines stay lines in a vector
/// file.
struct ScenePicture {
  std::shared_ptr<const Drawing> drawing;
  Viewpoint viewpoint;
  FigureRequest request;
  /// Its size is in pixels.
  QFont font;
  std::vector<Thumbnail> thumbnails;

  /// Within the rectangle of the requested size at the origin.
  void paint(QPainter& painter) const;
};

}  // namespace rotascope::ui
