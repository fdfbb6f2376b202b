#pragma once

#include <QImage>
#include <QTimer>
#include <QWidget>
#include <memory>
#include <optional>

#include "ui/document/document_models.h"
#include "ui/render/renderer.h"

namespace rotascope::ui {

struct Drawing;
struct FigureRequest;
struct ScenePicture;
struct Thumbnail;

/// The 3D view of a document. A drag orbits; with Shift or another button it pans; the wheel zooms; a click
/// selects. The keys do the same: arrows, Shift and arrows, + and −. Its context menu lists its actions().
class SceneView : public QWidget {
  Q_OBJECT

 public:
  explicit SceneView(DocumentModels& models, QWidget* parent = nullptr);

  /// The newest picture; null until there is one. It may lag a moment behind the document.
  const std::shared_ptr<const Drawing>& drawing() const { return drawing_; }
  /// Whether the picture is up to date and at full quality.
  bool settled() const { return drawing_ && !job_.running() && !rest_.isActive(); }
  /// The ViewState's, or else the one that holds the whole scene.
  Viewpoint viewpoint() const { return viewpointFor(size()); }
  /// Where a camera's centre is drawn; empty where it is not.
  std::optional<QPointF> pixelOf(CameraIndex camera) const;

  /// What is on show, as a figure. Its drawing is null until the present scene has one.
  ScenePicture picture(const FigureRequest& request);

  QSize sizeHint() const override { return {640, 400}; }
  QSize minimumSizeHint() const override { return {260, 170}; }

 signals:
  /// A click has selected something.
  void picked();

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void changeEvent(QEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  void redraw();
  void discardPendingDrawing();
  void present(std::shared_ptr<const Drawing> drawing);
  void invalidate();
  void renderImage();
  bool current() const;
  Viewpoint viewpointFor(const QSizeF& view) const;
  Viewpoint fitted(const Viewpoint& from, const QSizeF& view) const;
  void frameSelection();
  std::vector<Thumbnail> thumbnails(const Viewpoint& from, const QSizeF& view);
  QString progressText() const;
  Items itemsAt(const QPointF& pixel) const;

  DocumentModels& models_;
  Renderer renderer_;
  std::shared_ptr<const Drawing> drawing_;
  std::optional<Placement> placement_;
  bool outdated_ = false;

  QImage image_;
  bool image_outdated_ = true;
  bool image_is_draft_ = false;
  double full_render_seconds_ = 0;
  /// Runs while the picture keeps changing.
  QTimer rest_;
  /// Runs while the last scene's picture stands in for the next.
  QTimer grace_;

  QPointF pressed_at_;
  QPointF pointer_;
  bool dragging_ = false;
  Items hovered_;
  Job job_;
};

}  // namespace rotascope::ui
