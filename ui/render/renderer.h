#pragma once

#include <QImage>
#include <memory>
#include <span>

#include "ui/render/batch.h"
#include "ui/render/viewpoint.h"

namespace rotascope::ui {

/// Draws batches with VTK into an image, in an OpenGL context of its own.
///
/// Since no widget holds the context, docks can float without losing it, and software OpenGL need not compose
/// the whole window for each frame.
class Renderer {
 public:
  struct Request {
    Viewpoint viewpoint;
    QSize size;
    /// Image pixels for each device-independent pixel.
    double density = 1;
    QColor background;
    /// Whether to draw the batches marked as detail.
    bool detail = true;
    /// Whether to draw at twice the size and scale down, where that size is allowed.
    bool smooth = true;
  };

  /// The longest side of an image.
  static constexpr int kMaxSide = 8192;

  /// Whether this display offers the OpenGL 3.2 that VTK needs.
  static bool available();

  Renderer();
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;
  ~Renderer();

  /// They are drawn in this order.
  void setBatches(std::span<const Batch> batches);
  /// A null image where OpenGL fails.
  QImage render(const Request& request);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rotascope::ui
