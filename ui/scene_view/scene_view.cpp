// How the 3D view follows the models and paints. The mouse and the keys are in scene_view_input.cpp.
#include "ui/scene_view/scene_view.h"

#include <QEvent>
#include <QPainter>

#include "rotascope/support/stopwatch.h"
#include "ui/scene_view/overlay.h"
#include "ui/scene_view/picture.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// Where a full rendering takes longer, a moving picture is a draft.
constexpr double kFrameSeconds = 0.012;

/// Steps back until the points have left the areas, which lie in the corners of the view.
Viewpoint clearOf(std::span<const QRectF> areas, Viewpoint from, std::span<const Vector3> points,
                  const QSizeF& view) {
  // In a small view it is better to cover some of the scene than to make all of it tiny.
  constexpr double kLeastScale = 0.72;
  constexpr double kClearancePixels = 8;
  const QPointF centre = QRectF({}, view).center();
  double scale = 1;
  for (const Vector3& point : points) {
    const QPointF at = from.project(point, view).value_or(centre) - centre;
    for (const QRectF& words : areas) {
      const QRectF area = words.translated(-centre).adjusted(-view.width(), -kClearancePixels,
                                                             kClearancePixels, kClearancePixels);
      if (!area.contains(at)) continue;
      const double sideways = area.right() < 0 ? area.right() / at.x() : 0;
      const double upright = area.bottom() < 0 ? area.bottom() / at.y()
                             : area.top() > 0  ? area.top() / at.y()
                                               : 0;
      scale = std::min(scale, std::max(sideways, upright));
    }
  }
  from.distance /= std::max(scale, kLeastScale);
  return from;
}

}  // namespace

SceneView::SceneView(DocumentModels& models, QWidget* parent)
    : QWidget(parent), models_(models), job_(models.jobs) {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  // The right button also pans, so the menu waits for its release.
  setContextMenuPolicy(Qt::PreventContextMenu);
  setAccessibleName("3D view");
  rest_.setSingleShot(true);
  rest_.setInterval(220);
  rest_.callOnTimeout(this, [this] {
    image_outdated_ = image_outdated_ || image_is_draft_;
    update();
  });
  grace_.setSingleShot(true);
  grace_.setInterval(200);
  grace_.callOnTimeout(this, [this] { present(nullptr); });

  const Document& document = models.document;
  connect(&document, &Document::problemChanged, this, &SceneView::discardPendingDrawing);
  connect(&document, &Document::frameChanged, this, &SceneView::redraw);
  connect(&document, &Document::resultChanged, this, [this] {
    if (models_.view.options().camera_colouring == CameraColouring::CriticalShare) redraw();
  });
  connect(&document, &Document::stateChanged, this, qOverload<>(&QWidget::update));
  connect(&document, &Document::timelineChanged, this, qOverload<>(&QWidget::update));
  connect(&models.selection, &Selection::changed, this, &SceneView::redraw);
  for (const auto signal : {&Photographs::loaded, &Photographs::sourcesChanged}) {
    connect(&models.photographs, signal, this, [this] {
      if (models_.view.options().photographs) update();
    });
  }
  connect(&models.view, &ViewState::changed, this, [this] {
    if (placement_ != models_.view.options().placement) job_.cancel();
    redraw();
  });
  connect(&models.view, &ViewState::viewpointChanged, this, &SceneView::invalidate);
  connect(&models.view, &ViewState::frameSelectionRequested, this, &SceneView::frameSelection);
  connect(&models.view, &ViewState::fitRequested, this, [this] {
    if (drawing_ && models_.view.viewpoint()) models_.view.setViewpoint(fitted(viewpoint(), size()));
  });
  redraw();
}

std::optional<QPointF> SceneView::pixelOf(CameraIndex camera) const {
  if (!current() || camera >= drawing_->placed->positions.size()) return {};
  return viewpoint().project(drawing_->placed->positions[camera], size());
}

ScenePicture SceneView::picture(const FigureRequest& request) {
  if (!current() || request.size.isEmpty()) return {};
  // Those on screen, which are decoded already.
  return {drawing_, viewpointFor(request.view()), request, inPixels(font()), thumbnails(viewpoint(), size())};
}

std::vector<Thumbnail> SceneView::thumbnails(const Viewpoint& from, const QSizeF& view) {
  if (!current() || !drawing_->snapshot.options.photographs || models_.photographs.folder().isEmpty())
    return {};
  const std::vector<CameraIndex> cameras = camerasToIllustrate(*drawing_, from, view);
  std::vector<Thumbnail> thumbnails;
  for (const Photograph& photograph :
       models_.photographs.get(drawing_->snapshot.problem->scene(), cameras, Photographs::Size::Thumbnail)) {
    thumbnails.push_back({cameras[thumbnails.size()], photograph.image});
  }
  return thumbnails;
}

void SceneView::paintEvent(QPaintEvent* /*event*/) {
  if (drawing_) renderImage();
  QPainter painter(this);
  if (!drawing_ || image_.isNull()) {
    const Colours colours(palette());
    painter.fillRect(rect(), colours.background());
    painter.setPen(colours.quietInk());
    const QString empty =
        models_.document.stoppable() ? "Opening…" : "Open a file, drop one here, or choose an example.";
    const QString waiting = job_.running() ? "Placing the cameras…" : "The cameras could not be placed.";
    painter.drawText(rect(), Qt::AlignCenter | Qt::TextWordWrap,
                     drawing_                     ? "OpenGL could not draw the scene."
                     : models_.document.problem() ? waiting
                                                  : empty);
    return;
  }
  painter.drawImage(rect(), image_);
  const Viewpoint from = viewpoint();
  paintThumbnails(painter, *drawing_, from, size(), thumbnails(from, size()));
  Overlay overlay(painter, *drawing_, from, size());
  overlay.paintCorner(progressText());
  overlay.paint();
  overlay.paintHover(hovered_, pointer_);
}

void SceneView::resizeEvent(QResizeEvent* /*event*/) {
  invalidate();
}

void SceneView::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) redraw();
  QWidget::changeEvent(event);
}

void SceneView::redraw() {
  outdated_ = job_.running();
  if (outdated_ || !models_.document.problem()) return;
  const Snapshot snapshot = Snapshot::of(models_.document, models_.view, palette());
  const bool placed = current() && placement_ == snapshot.options.placement;
  placement_ = snapshot.options.placement;
  auto work = [snapshot, selected = models_.selection.items(), arrows = models_.view.arrows(),
               previous = current() ? drawing_->placed : nullptr](const JobContext& context) {
    return draw(snapshot, selected, arrows, previous, context.stop());
  };
  job_.start(placed ? "" : "Placing the cameras…", std::move(work), [this](auto drawing) {
    present(std::move(drawing));
    if (outdated_) redraw();
  });
}

void SceneView::discardPendingDrawing() {
  job_.cancel();
  hovered_ = {};
  if (!grace_.isActive()) grace_.start();
  // The frameChanged() that follows starts the next picture.
}

void SceneView::present(std::shared_ptr<const Drawing> drawing) {
  grace_.stop();
  drawing_ = std::move(drawing);
  if (drawing_) renderer_.setBatches(drawing_->batches);
  invalidate();
}

void SceneView::invalidate() {
  hovered_ = {};
  image_outdated_ = true;
  rest_.start();
  update();
}

void SceneView::renderImage() {
  const QSize pixels = size() * devicePixelRatioF();
  if (!image_outdated_ && image_.size() == pixels) return;
  image_is_draft_ = (rest_.isActive() || dragging_) && full_render_seconds_ > kFrameSeconds;
  const Stopwatch watch;
  image_ = renderer_.render({viewpoint(), pixels, devicePixelRatioF(),
                             drawing_->snapshot.colours.background(), !image_is_draft_, !image_is_draft_});
  if (!image_is_draft_) full_render_seconds_ = watch.seconds();
  image_outdated_ = false;
}

bool SceneView::current() const {
  return drawing_ && drawing_->snapshot.problem == models_.document.problem();
}

Viewpoint SceneView::viewpointFor(const QSizeF& view) const {
  if (const auto& chosen = models_.view.viewpoint()) return *chosen;
  if (!drawing_) return {};
  return fitted({.world_from_eye = drawing_->placed->world_from_eye}, view);
}

Viewpoint SceneView::fitted(const Viewpoint& from, const QSizeF& view) const {
  std::vector<Vector3> points = drawing_->placed->camera_outline;
  const std::vector<Vector3>& model = drawing_->placed->point_outline;
  if (drawing_->snapshot.options.points) points.insert(points.end(), model.begin(), model.end());
  const double margin = drawing_->frustum_length + 0.03;
  const Viewpoint whole = from.fitted(points, margin, view);
  return clearOf(Overlay::captionAreas(*drawing_, font(), view), whole, drawing_->placed->camera_outline,
                 view);
}

void SceneView::frameSelection() {
  const Items& selected = models_.selection.items();
  if (!current() || selected.empty()) return;
  const std::vector<Vector3>& positions = drawing_->placed->positions;
  const std::span<const Edge> edges = drawing_->snapshot.problem->graph().edges();
  std::vector<Vector3> points;
  for (const CameraIndex camera : selected.cameras) points.push_back(positions[camera]);
  for (const EdgeIndex e : selected.edges)
    points.insert(points.end(), {positions[edges[e].i], positions[edges[e].j]});
  const Viewpoint framed = viewpoint().fitted(points, 4 * drawing_->frustum_length, size());
  // What fills much of the whole scene's view is seen best in that.
  constexpr double kLeastZoom = 1.3;
  if (models_.view.viewpoint() || kLeastZoom * framed.distance < viewpoint().distance)
    models_.view.setViewpoint(framed);
}

QString SceneView::progressText() const {
  const Document& document = models_.document;
  const std::vector<Step>& steps = document.timeline().run().steps;
  if (steps.empty()) return {};
  const QString last = formatCount(steps.back().index);
  if (const auto shown = document.shownStep()) return "Iteration " + formatCount(*shown) + " of " + last;
  if (document.state() == Document::State::Paused) return "Paused at iteration " + last;
  return document.state() == Document::State::Running ? "Iteration " + last : QString();
}

}  // namespace rotascope::ui
