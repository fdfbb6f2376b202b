#include "ui/features/lessons/lesson_scene.h"

#include <QMouseEvent>
#include <QVBoxLayout>
#include <algorithm>
#include <array>
#include <cmath>

#include "ui/features/lessons/annotations.h"
#include "ui/scene_view/picture.h"
#include "ui/style/text.h"

namespace rotascope::ui {

Contents contentsOf(const teaching::SceneState& state) {
  return {.input = inputFrom(*state.scene), .settings = state.settings, .solution = state.solution};
}

ViewOptions viewOptionsOf(const teaching::ViewSpec& view_spec) {
  ViewOptions options{
      .placement = view_spec.placement,
      .edge_scale = view_spec.against_alpha_sharp ? EdgeScale::AlphaSharp : EdgeScale::AlphaMax,
      .camera_colouring = cameraColouringNamed(toQString(view_spec.colouring)),
      .labels = view_spec.labels,
      .reference = view_spec.reference,
      .frustum_size = view_spec.frustum_size};
  if (view_spec.edge_angle_deg) {
    options.edge_scale = EdgeScale::Chosen;
    options.chosen_angle_rad = toRadians(*view_spec.edge_angle_deg);
  }
  return options;
}

LessonScene::LessonScene(JobPool& jobs) : models_(jobs) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(&heading_);
  column->addWidget(&view_, 1);
  view_.installEventFilter(this);
  new AnnotationSheet(view_, view_spec_);
}

void LessonScene::prepare(const teaching::SceneSpec& spec, const teaching::ViewSpec& view_spec) {
  models_.document.stop();
  title_ = toQString(spec.title);
  view_spec_ = view_spec;
  view_spec_is_new_ = true;
  turnable_ = spec.drives(&teaching::SceneSpec::turn);
  pivot_.reset();
  heading_.setMessage(Tone::Neutral, title_);
  heading_.setVisible(view_spec.verdict || !title_.isEmpty());
}

void LessonScene::present(const teaching::SceneState& state, const std::vector<Vector3>& arrows,
                          const std::function<void()>& then) {
  const auto load = [state](const JobContext&) {
    Contents contents = contentsOf(state);
    // The view keeps the user's viewpoint while one kind of synthetic scene follows another.
    contents.origin.synth = SynthOptions();
    return contents;
  };
  models_.document.open({}, load, [this, arrows, then] {
    if (std::exchange(view_spec_is_new_, false)) applyViewSpec();
    if (!arrows.empty()) models_.view.setArrows(arrows);
    showFocus();
    if (view_spec_.verdict) showHeading();
    then();
  });
}

FigurePainting LessonScene::figure(const FigureRequest& request) {
  ScenePicture picture = view_.picture(request);
  if (!picture.drawing) return {};
  if (keepsFitFromAbove()) picture.viewpoint = fromAbove(request.view());
  return [picture, view_spec = view_spec_](QPainter& painter) {
    picture.paint(painter);
    painter.setFont(picture.font);
    paintAnnotations(painter, *picture.drawing, view_spec, picture.viewpoint, picture.request.view(),
                     picture.request.with_caption);
  };
}

void LessonScene::applyViewSpec() {
  models_.view.setOptions(viewOptionsOf(view_spec_));
  fitted_from_above_ = view_spec_.from_above ? std::optional(fromAbove(view_.size())) : std::nullopt;
  models_.view.setViewpoint(fitted_from_above_);
}

Viewpoint LessonScene::fromAbove(const QSizeF& view) const {
  // A drawn scene lies within 1 of the origin. Forces and arrows need more room, and so do the legends of a
  // square view.
  const std::array<Vector3, 4> outline{{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}}};
  const bool square = view.width() > 0.9 * view.height() && view.width() < 1.5 * view.height();
  const bool roomy = view_spec_.arrows || view_spec_.ghosts || square;
  return Viewpoint().fitted(outline, view_spec_.forces ? 0.8 : roomy ? 0.35 : 0.12, view);
}

bool LessonScene::keepsFitFromAbove() const {
  return fitted_from_above_ && models_.view.viewpoint() == fitted_from_above_;
}

void LessonScene::showFocus() {
  const CameraGraph& graph = models_.document.problem()->graph();
  if (view_spec_.focus == teaching::ViewSpec::Focus::WeakestCamera) {
    const auto weakest = std::ranges::min_element(graph.degrees()) - graph.degrees().begin();
    models_.selection.set({.cameras = {static_cast<CameraIndex>(weakest)}});
  } else if (view_spec_.focus == teaching::ViewSpec::Focus::LastEdge) {
    models_.selection.set({.edges = {static_cast<EdgeIndex>(graph.edgeCount() - 1)}});
  }
}

void LessonScene::showHeading() {
  const Solution& solution = models_.document.result()->solution;
  const Certificate& certificate = solution.certificate;
  const bool certified = certificate.status == Status::Certified;
  QString verdict = certified                                  ? "certified optimal"
                    : certificate.status == Status::DualityGap ? "duality gap"
                                                               : "not certified";
  if (solution.robust) verdict += ", for the reweighted graph";
  const std::shared_ptr<const DataCheck>& check = models_.document.check();
  const bool data_pass = check && check->consistency.passes();
  if (certified && check && !data_pass) verdict += ". " + toQString(check->summary.title);
  heading_.setMessage(!certified  ? Tone::Caution
                      : data_pass ? Tone::Good
                                  : Tone::Neutral,
                      title_.isEmpty() ? capitalized(verdict) : title_ + ": " + verdict);
}

std::optional<QPointF> LessonScene::pivotUnder(const QPointF& pointer) const {
  const std::optional<QPointF> centre = turnable_ ? view_.pixelOf(0) : std::nullopt;
  if (!centre) return {};
  const QPointF front =
      view_.viewpoint().project(view_.drawing()->frustumFront(0), view_.size()).value_or(*centre);
  const double reach = std::max(0.8 * QLineF(*centre, front).length(), 16.0);
  return QLineF(pointer, 0.35 * *centre + 0.65 * front).length() <= reach ? centre : std::nullopt;
}

bool LessonScene::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Resize && keepsFitFromAbove()) {
    fitted_from_above_ = fromAbove(view_.size());
    models_.view.setViewpoint(fitted_from_above_);
  }
  const auto* mouse = dynamic_cast<QMouseEvent*>(event);
  if (mouse == nullptr) return false;
  if (!pivot_) {
    const std::optional<QPointF> pivot = pivotUnder(mouse->position());
    view_.setCursor(pivot ? Qt::OpenHandCursor : Qt::ArrowCursor);
    if (!pivot || event->type() != QEvent::MouseButtonPress || mouse->button() != Qt::LeftButton)
      return false;
    pivot_ = pivot;
    pointer_ = mouse->position();
    turn_deg_ = 0;
    emit turnBegan();
  } else if (event->type() == QEvent::MouseButtonRelease) {
    pivot_.reset();
  } else {
    const QLineF before(*pivot_, std::exchange(pointer_, mouse->position()));
    const bool from_below = (view_.viewpoint().world_from_eye * Vector3{0, 0, 1}).z < 0;
    turn_deg_ += (from_below ? -1 : 1) * std::remainder(before.angleTo({*pivot_, pointer_}), 360);
    emit turned(turn_deg_);
  }
  return true;
}

}  // namespace rotascope::ui
